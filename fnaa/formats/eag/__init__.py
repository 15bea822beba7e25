"""EAG, for holding entities: 2012 in and out, and the older 0.2 in."""

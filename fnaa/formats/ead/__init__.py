"""EAD finding aids, as trees of external resources: 2002 and EAD3 in, 2002 out."""

"""EAC-CPF. One reader serves 2010 and 2.0, which differ mostly in their names for things."""

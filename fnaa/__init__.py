"""FNAA, a national archival authority file."""

__version__ = "1.0.0"

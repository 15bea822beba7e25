"""Watching records, and hearing what others do to them."""

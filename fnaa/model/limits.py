"""How much a record may hold. Each limit is well above what real archives write."""

ENTRIES = 2_000
"""In one element."""

TEXT = 500_000
"""Characters in one value."""

NAME = 10_000
"""Characters in one form of a name, or in a unit's title."""

NESTING = 20
"""Levels in the body of a request."""

TAGS = 100_000
"""Start and end tags in the XML of a request."""

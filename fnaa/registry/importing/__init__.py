"""Loading files: lenient, reported and repeatable, whatever the format."""

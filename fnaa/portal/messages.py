"""The registry's refusals in the reader's language."""

from fnaa.portal.languages import translate

PATTERNS: tuple[str, ...] = ()
"""Empty: a message is marked where it is raised, and not matched by its English."""


def say(message: str, path: str = "") -> str:
    return translate(message)

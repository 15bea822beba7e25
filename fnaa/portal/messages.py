"""The registry's refusals in the reader's language."""

from fnaa.messages import Message, catalogue
from fnaa.portal.languages import language, translate

PATTERNS: tuple[str, ...] = ()
"""Empty: a message is marked where it is raised, and not matched by its English."""


def say(message: str, path: str = "") -> str:
    """Plain English is translated only where it is the whole of a message that has no values."""
    if isinstance(message, Message):
        return translate(message)
    return catalogue(language()).get(message, message)

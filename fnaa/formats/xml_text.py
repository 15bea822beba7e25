"""Writing XML as text, which is several times faster than building a tree."""

from fnaa.model.validation import UNWRITABLE

Attributes = dict[str, str | None]

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def escape(text: str) -> str:
    if not text.isprintable():
        # A parser would turn a bare carriage return into a line feed.
        text = UNWRITABLE.sub("\ufffd", text)
        return _escape_markup(text).replace("\r", "&#13;")
    return _escape_markup(text) if "&" in text or "<" in text or ">" in text else text


def _escape_markup(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def quoted(text: str) -> str:
    """An attribute's value, with its quotes."""
    return '"' + escape(text).replace('"', "&quot;").replace("\n", "&#10;") + '"'


def _opening(name: str, attributes: Attributes) -> str:
    return name + "".join(f" {key}={quoted(value)}" for key, value in attributes.items() if value)


def leaf(name: str, value: object, /, **attributes: str | None) -> str:
    """An element that holds one value; nothing for None. Empty attributes are left out."""
    if value is None:
        return ""
    text = str(value).lower() if isinstance(value, bool) else escape(str(value))
    return f"<{_opening(name, attributes) if attributes else name}>{text}</{name}>"


def branch(name: str, /, *content: str, **attributes: str | None) -> str:
    """An element that holds others; nothing when it would be empty."""
    inner = "".join(content)
    return f"<{_opening(name, attributes)}>{inner}</{name}>" if inner else ""

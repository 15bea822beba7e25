"""Values in cells. Several share a cell with `|` between them, and none ever runs as a formula."""

import re

CONTINUED = " (continued)"
"""Follows the header of a column that holds the rest of a text too long for one cell."""

# White space at either end would be trimmed, a carriage return rewritten, and `_x0041_` decoded.
_FRAGILE = re.compile(r"^\s|\s\Z|\r|_(?=x[0-9A-Fa-f]{4}_)")
_PART = re.compile(r"\\([\\|])|\\u\{([0-9a-f]{1,4})\}|(\|)|([^\\|]+|\\)")
_FORMULA = re.compile(r"'*[=+\-@＝＋－＠]")


def joined(values: list[str]) -> str:
    escaped = (re.sub(r"[\\|]", r"\\\g<0>", value) for value in values)
    return (
        "|".join(_FRAGILE.sub(lambda c: f"\\u{{{ord(c[0]):x}}}", value) for value in escaped)
        if any(values)
        else ""
    )


def split(cell: str) -> list[str]:
    """Each value, without the stray spaces around it."""
    cell = cell.replace("\r\n", "\n").strip()
    if cell[:1] == "'" and _FORMULA.match(cell):
        cell = cell[1:]
    if "\\" not in cell:
        return [value.strip() for value in cell.split("|")]
    raw, start = [], 0
    for part in _PART.finditer(cell):
        if part[3]:
            raw.append(cell[start : part.start()])
            start = part.end()
    return [_PART.sub(_unescaped, value.strip()) for value in (*raw, cell[start:])]


def _unescaped(part: re.Match[str]) -> str:
    return chr(int(part[2], 16)) if part[2] else part[1] or part[0]


def defused(cell: str) -> str:
    """Spreadsheets take a cell that starts with an apostrophe as text."""
    return f"'{cell}" if _FORMULA.match(cell) else cell

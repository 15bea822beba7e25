"""Where a preserved object is. The registry holds its description, never the object."""

import re
from urllib.parse import quote

from fnaa.model.elements import Document

PACKAGE_UUID, FILE_UUID, PATH = "packageUuid", "fileUuid", "path"
"""The types of the entries, among a record's identifiers and sources, that locate it."""

_PLACEHOLDERS = {"package": PACKAGE_UUID, "file": FILE_UUID, "path": PATH}


def preservation_link(template: str, document: Document) -> str | None:
    """The template with `{package}`, `{file}` and `{path}` filled in."""
    entries = [*document.get("otherIdentifiers", ()), *document.get("sources", ())]
    values = {entry.get("type"): quote(entry["value"]) for entry in entries}
    if not template or PACKAGE_UUID not in values:
        return None
    return re.sub(
        r"\{(package|file|path)\}", lambda m: values.get(_PLACEHOLDERS[m[1]], ""), template
    )

"""What writing an authority record is like in both families."""

import re
from collections.abc import Iterable
from textwrap import wrap

from fnaa.formats.marc.headings import Parts, Role
from fnaa.formats.marc.records import Subfields
from fnaa.formats.writing import Description, Link
from fnaa.model.elements import Document, Entry
from fnaa.model.kinds import PRODUCING_ENTITIES

_LONGEST_TEXT = 2_400
"""Characters that fit the 9,999 bytes of a field, in any script."""
_PERSONAL_HEADING = re.compile(r"[^,.()]+, [^()]+, (?:ca?\. ?)?\d{3,4}\??-(?:\d{3,4}\??)?")


def stamps(description: Description) -> tuple[str, str]:
    """The day of a record's creation, and field 005."""
    created, modified = (
        re.sub(r"\D", "", description.document[name]) for name in ("created", "modified")
    )
    return created[:8], f"{modified[:14]}.0"


def links_to_entities(description: Description) -> list[Link]:
    return [link for link in description.safe_links if link.far_kind == PRODUCING_ENTITIES.name]


def far_end(link: Link) -> tuple[Entry, str | None]:
    """Its name and its type of entity. With no type, an inverted name with dates is a person's."""
    name, type_ = {"value": link.name}, (link.other or {}).get("entityType") or link.entity_type
    is_kin = link.type.name in ("isChildOf", "isSpouseOf", "isSiblingOf")
    return name, type_ or ("person" if is_kin or _PERSONAL_HEADING.fullmatch(link.name) else None)


def identifiers(document: Document) -> list[Entry]:
    return [*document.get("otherIdentifiers", ()), *document.get("corporateBodyIdentifiers", ())]


def is_occupation(entry: Entry, entity_type: str | None) -> bool:
    return entry.get("type", "occupation" if entity_type == "person" else "") == "occupation"


def note_pieces(entry: Entry, with_link: bool = False) -> list[str]:
    """An entry with its dates and its own note, in pieces that each fit a field."""
    text = ": ".join(dict.fromkeys(filter(None, (entry.get("dates"), entry["value"]))))
    whole = " ".join(filter(None, (text, entry.get("note"), entry.get("uri") if with_link else "")))
    return wrap(whole, _LONGEST_TEXT, break_on_hyphens=False)


def coded_parts(parts: Parts, roles: dict[str, Role], whole: Iterable[Role] = ()) -> Subfields:
    """Each part under the first code for its role. One with none, or in `whole`, joins the last."""
    codes = {role: code for code, role in reversed(roles.items()) if role not in whole}
    subfields: Subfields = []
    for role, text in parts:
        if role in codes:
            subfields.append((codes[role], text))
        else:
            subfields[-1] = (subfields[-1][0], f"{subfields[-1][1]} {text}")
    return subfields


def agencies(description: Description) -> tuple[str | None, str | None]:
    """The maintainer as the cataloguing agency and, where that is its ISIL, by name as well.

    The name then stands as the modifying agency, since neither family has a place for both.
    """
    if not (maintainer := description.maintainer):
        return None, None
    name = maintainer.name[:_LONGEST_TEXT]
    return (maintainer.isil, name) if maintainer.isil else (name, None)

"""The spreadsheet with which ArchivesSpace loads archival objects. Its headers are field codes."""

import re

from fnaa.formats.source_dates import in_doubt
from fnaa.formats.tables.flags import flag_of
from fnaa.formats.tables.targets import IGNORED, NAME
from fnaa.formats.tables.vocabulary import Meaning

_AGENT = "(?:people|families|corporate_entities)_agent"
_FIELDS = {
    "title": NAME,
    "ref_id": "otherIdentifiers",
    "unit_id": "referenceCode",
    "ead|res_uri": "parent/resource",
    "hierarchy": "depth",
    "level|other_level": "levelOfDescription",
    "publish": "publicEntity/status",
    "processing_note": "internalNotes/processinfo",
    "l_lang": "description/langmaterial",
    "l_langscript": "description/script",
    "expression": "dates",
    "begin": "dates.from/start",
    "end": "dates.to/start",
    "dates_label": "dates.type/label",
    "number": "extent",
    "container_summary|n_physdesc": "extent",
    "physical_details|n_physfacet": "extent/physfacet",
    "dimensions|n_dimensions": "extent/dimensions",
    "indicator": "description/container",
    "barcode": "internalNotes/barcode",
    "digital_object_link|file_version_file_uri|rep_file_uri|nonrep_file_uri": "links",
    f"{_AGENT}_header": "creator",
    "subject_term": "indexTerms",
    "n_scopecontent": "description",
    "n_[a-z]+": "description/{note}",
    # These are read along with the fields that they qualify.
    f"archivesspace field code.*|p_[a-z]+|type|extent_type|date_certainty|{_AGENT}_role": IGNORED,
    "(?:digital_object|file_version|nonrep)_publish": IGNORED,
}
_NUMBER = re.compile(r"_\d+")
_ROLES = {"subject": "subject", "source": "creator/related"}


def is_template(headers: list[str]) -> bool:
    return "hierarchy" in headers and not {"ref_id", "res_uri", "ead"}.isdisjoint(headers)


def meanings_of(header: str) -> list[Meaning]:
    field = _NUMBER.sub("", header.lower())
    for pattern, meaning in _FIELDS.items():
        if re.fullmatch(pattern, field):
            target, _, type_ = meaning.format(note=field[2:]).partition("/")
            return [Meaning(target, type_, "units")]
    return []


def is_caption(headers: list[str], cells: list[str]) -> bool:
    """The rows that explain the fields say so in the first column."""
    return headers[0].lower().startswith("archivesspace field") and bool(cells[0].strip())


def qualified(row: dict[str, str], header: str, meaning: Meaning, text: str) -> tuple[Meaning, str]:
    """A cell, with what the cells beside it say of it."""

    def beside(field: str, other: str) -> str:
        return row.get(header.replace(field, other, 1), "").strip()

    field = _NUMBER.sub("", header)
    switches = [beside("n_", "p_")] if field.startswith("n_") else []
    if meaning.target == "links":
        switches = [row.get("digital_object_publish", ""), beside("file_uri", "publish")]
    if any(flag_of(switch) is False for switch in switches):
        return Meaning("internalNotes", meaning.type or meaning.target), text
    if field == "number":
        return meaning, f"{text} {beside('number', 'extent_type')}"
    if field == "indicator":
        return meaning, f"{beside('indicator', 'type')} {text}"
    if field in ("begin", "end", "expression"):
        is_open = beside(field, "date_type").lower() in ("inclusive", "bulk", "range")
        if field == "begin" and not (
            is_open or beside(field, "end") or beside(field, "expression")
        ):
            meaning = Meaning("dates")
        doubt = beside(field, "date_certainty").lower()
        return meaning, in_doubt(
            text, doubt == "approximate", doubt in ("questionable", "inferred")
        )
    if meaning.target == "creator" and (role := _ROLES.get(beside("header", "role").lower())):
        return Meaning(*role.partition("/")[::2]), text
    return meaning, text

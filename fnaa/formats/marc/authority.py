"""What reading an authority record is like in both families."""

import re
import unicodedata
from collections.abc import Iterable

from fnaa.formats.marc import links
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import (
    FAR_ENTITY_TYPE,
    Reference,
    Refused,
    Relation,
    Skipped,
    SourceRecord,
)
from fnaa.formats.source_dates import span_or_none
from fnaa.formats.xml_tracking import add, entry, is_address
from fnaa.messages import Message
from fnaa.model.elements import Document, Entry
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import PRODUCING_ENTITIES

AGENCY = "FNAA"
PRIVATE = "Private record: not for publication."
"""Neither family has a code for this, so we write it as a nonpublic note."""

TITLE, SUBJECT, PLACE = Message("a title"), Message("a subject"), Message("a place")
GENRE = Message("a genre")
BIBLIOGRAPHIC = Message("A bibliographic record, not an authority record.")

_SCRIPTS = {
    "HIRAGANA": "Jpan",
    "KATAKANA": "Jpan",
    "HANGUL": "Kore",
    "CJK": "Hani",
    "CYRILLIC": "Cyrl",
    "GREEK": "Grek",
    "ARABIC": "Arab",
    "HEBREW": "Hebr",
    "ARMENIAN": "Armn",
    "GEORGIAN": "Geor",
    "DEVANAGARI": "Deva",
    "TAMIL": "Taml",
    "THAI": "Thai",
}


def script_of(name: str) -> str:
    """Its ISO 15924 code, unless it is Latin. Records code it in too many ways to be trusted."""
    used = {unicodedata.name(sign, " ").partition(" ")[0] for sign in name if sign > "\u036f"}
    return next((code for word, code in _SCRIPTS.items() if word in used), "")


def address_in(field: Field, codes: str) -> str:
    return next(filter(is_address, field.values(codes)), "")


def no_agent(heading: Field, what: Message, record: Record) -> Skipped:
    reason = Message(
        "The heading in field {tag} is {what}, not a body, person or family.",
        tag=heading.tag,
        what=what,
    )
    return Skipped(reason, record.place)


def no_heading(record: Record, first: str, second: str, third: str) -> Refused:
    reason = Message(
        "The record has no heading: expected a field {first}, {second} or {third}.",
        first=first,
        second=second,
        third=third,
    )
    return Refused(reason, record.place)


class Authority:
    """A producing entity as it is read, and what of its record found no place in it."""

    def __init__(self, record: Record, agency: str, entity_type: str | None) -> None:
        identifier = record.data("001")
        self.is_ours = agency == AGENCY
        self.document: Document = {"entityType": entity_type, "otherIdentifiers": []}
        self.found = SourceRecord(
            PRODUCING_ENTITIES, self.document, identifier, agency, record.place
        )
        self._left: list[str] = []
        self.add("otherIdentifiers", "" if key_of(identifier) else identifier, type="recordId")
        self.add("institutionIdentifiers", agency)

    def add(self, element: str, value: str, **qualifiers: str | None) -> None:
        new = entry(value, **qualifiers)
        add(self.document, element, [e for e in new if e not in self.document.get(element, ())])

    def add_name(self, element: str, name: Entry, **qualifiers: str | None) -> None:
        if name["value"]:
            self.add(element, name["value"], filesAs=name.get("filesAs"), **qualifiers)

    def leave(self, field: Field, but: str | None = None) -> None:
        """Notes a field as not mapped, or else those of its subfields that are not in `but`."""
        if but is None or (not field.subfields and field.data.strip()):
            self._left.append(field.tag)
        else:
            codes = (code for code, value in field.subfields if value.strip() and code not in but)
            self._left += (f"{field.tag} ${code}" for code in codes)

    def mark_deleted(self) -> None:
        self.document["publicEntity"] = False
        self.found.warnings.append(
            Message("The source marks this record as deleted, so it is private.")
        )

    def relate(
        self,
        other: Reference,
        entity_type: str | None,
        meaning: links.Meaning | None,
        instructions: Iterable[str],
        dates: str = "",
    ) -> None:
        """`meaning` is that of a code. Words may supply one, and the other words are the role."""
        roles = []
        for label, own_dates in map(links.label_and_dates, instructions):
            worded, dates = links.meaning_of_label(label), dates or own_dates
            meaning = meaning or worded
            roles += [label] if label and (not worded or worded != meaning) else []
        attributes = {
            "role": "; ".join(dict.fromkeys(roles)),
            "dates": dates if span_or_none(dates) else "",
            FAR_ENTITY_TYPE: entity_type if entity_type in ("person", "family") else "",
        }
        type_, inverse = meaning or links.ASSOCIATED
        given = {name: value for name, value in attributes.items() if value}
        self.found.relations.append(Relation(type_, other, inverse, given))

    def finished(self) -> SourceRecord:
        if self._left:
            left = list(dict.fromkeys(self._left))
            self.found.warnings.append(Message("Not mapped: {names}", names=left))
        return self.found


def name_type(label: str) -> str:
    """An instruction phrase as the type of a name, which starts in lower case."""
    return label[:1].lower() + label[1:] if re.match(r"\w[^A-Z]", label) else label

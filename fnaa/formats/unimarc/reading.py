"""A UNIMARC authority record as a producing entity."""

import re
from string import ascii_lowercase, digits
from urllib.parse import urlsplit

from fnaa.formats.marc import families, links
from fnaa.formats.marc.authority import (
    AGENCY,
    BIBLIOGRAPHIC,
    GENRE,
    PLACE,
    PRIVATE,
    SUBJECT,
    TITLE,
    Authority,
    address_in,
    name_type,
    no_agent,
    no_heading,
    script_of,
)
from fnaa.formats.marc.dating import add_dates
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import Item, Reference, Refused, Skipped
from fnaa.formats.unimarc import dates, names
from fnaa.formats.unimarc.notes import read_other_field
from fnaa.formats.xml_tracking import is_address
from fnaa.messages import Message
from fnaa.model.elements import INTERNAL_NOTES

_READ_APART = ("001", "003", "100", "103", "104", "801")
_BOOKKEEPING = ("004", "005", "006", "007", "008", "106")
_NOT_AGENTS = {
    **dict.fromkeys(("215", "260"), PLACE),
    **dict.fromkeys(("230", "231", "232", "235", "240", "241", "242", "243", "245"), TITLE),
    "216": Message("a trademark"),
    "217": Message("a printer's device"),
    "280": GENRE,
}
_FOR_CATALOGUERS = ("820", "825", "830")
_MEANINGS = {
    **{w.unimarc: meaning for meaning, w in links.WORDINGS.items() if w.unimarc != "z"},
    "g": ("isSubordinateOf", False),
    "h": ("isSubordinateOf", True),
    **dict.fromkeys(("xxxc", "xxxd"), ("isRelativeOf", False)),
}
_ROLES = names.NAME_TYPES | {
    "xxxc": "descendant family",
    "xxxd": "progenitor family",
    "xxxm": "founder",
    "xxxn": "founded body",
    "xxxs": "owner",
    "xxxt": "owned body",
}
_YEARS = re.compile(r"\(?\d[\d.]{3}\??-(?:[\d.]{4}\??)?\)?\.?")
_BNF_NUMBER = re.compile(r"FRBNF(\d{8})\w")


def read(record: Record) -> Item:
    head = next(iter(record.all(*families.UNIMARC_HEADINGS)), None)
    if objection := _objection(record, head):
        return objection
    assert head
    reader = _Reader(record, head)
    for field in record.fields:
        if field is not head and field.tag not in _READ_APART + _BOOKKEEPING:
            reader.read(field)
    return reader.entity.finished()


def _objection(record: Record, head: Field | None) -> Skipped | Refused | None:
    if families.is_unimarc_bibliographic(record):
        return Skipped(BIBLIOGRAPHIC, record.place)
    if not head or (names.is_name(head) and not names.name_in(head)["value"]):
        return no_heading(record, "200", "210", "220")
    # A territory is a body only where the record says what sort of government it is.
    is_place = head.tag == "215" and record.get("150").first("a")[:1] not in [*"abcdefghz"]
    if is_place or not names.is_name(head):
        what = TITLE if head.first("t") else _NOT_AGENTS.get(head.tag, SUBJECT)
        return no_agent(head, what, record)
    if record.leader[6] in "yz" and record.all("310", "320"):
        return Skipped(Message("A reference to other headings, not an entity."), record.place)
    return None


def _agency(record: Record) -> str:
    """That which issued the record, and so numbered it; else that which made it."""
    sources = [field for field in record.all("801") if field.first("b")]
    if not sources:
        address = record.data("003")
        return urlsplit(address).netloc if is_address(address) else address
    source = min(sources, key=lambda field: {"3": 0, "0": 1}.get(field.indicators[1], 2))
    country, agency = source.first("a").upper(), source.first("b")
    is_whole = agency == AGENCY or not country or agency.upper().startswith(f"{country}-")
    return agency if is_whole else f"{country}-{agency}"


class _Reader:
    def __init__(self, record: Record, head: Field) -> None:
        self.record, self.head = record, head
        agency = _agency(record)
        is_unknown = agency == AGENCY and head.indicators == "||"
        self.type = None if is_unknown else names.ENTITY_TYPES[head.tag[1:]]
        self.entity = entity = Authority(record, agency, self.type)
        general = record.get("100").coded("a")
        language = general[9:12] if re.match(r".{9}[a-z]{3}", general) else ""
        self.is_italian = language == "ita" or agency.startswith("IT-")
        self._add_name("authorizedFormsOfName", head)
        entity.add("languagesAndScripts", language, language=language)
        if record.leader[5] == "d":
            entity.mark_deleted()
        self._add_own_identifiers()
        self._add_dates()

    def _add_own_identifiers(self) -> None:
        entity, address = self.entity, self.record.data("003")
        if is_address(address) and not entity.is_ours:
            entity.add("otherIdentifiers", address, uri=address)
        # The BnF's links give the number without its prefix and check digit.
        if found := _BNF_NUMBER.fullmatch(entity.found.identifier):
            entity.add("otherIdentifiers", found[1], type="BnF")

    def _add_dates(self) -> None:
        document = self.entity.document
        life, activity = dates.coded_dates(self.record, self.type == "person")
        # French libraries give a body's years as a qualifier.
        years = next(filter(_YEARS.fullmatch, self.head.values("c")), "")
        add_dates(document, life, activity, self.head.text("f") or years)
        # Our own records keep the words of their dates in the subfield for local use.
        texts = self.record.get("104").values("9") if self.entity.is_ours else []
        if len(texts) == 1 and any(life[0] if life else ()):
            document["datesOfExistence"] = [{"value": texts[0], **life[0].date().bounds()}]
        elif texts:
            document["datesOfExistence"] = [{"value": text} for text in texts]

    def read(self, field: Field) -> None:
        entity, tag = self.entity, field.tag
        is_name = tag[:1] in "2457" and names.is_name(field)
        if tag == "830" and field.text("a") == PRIVATE:
            entity.document["publicEntity"] = False
        elif tag in _FOR_CATALOGUERS:
            text = field.text(ascii_lowercase) or field.data.strip()
            entity.add(INTERNAL_NOTES, text, type=tag * (tag != "830"))
        elif tag == "515" and is_name and self.head.tag != "215":
            label = name_type(links.label_and_dates(field.first("0"))[0])
            entity.add("places", names.name_in(field)["value"], type=label)
        elif is_name and tag[0] == "5":
            self._relate(field)
        elif is_name and tag[0] == "4":
            self._add_variant(field)
        elif is_name:
            self._add_name("parallelFormsOfName", field)
        else:
            read_other_field(field, entity)

    def _add_name(self, element: str, field: Field, **qualifiers: str | None) -> None:
        name, languages = names.name_in(field, self.is_italian), field.first("8")
        # `$8` is the language of cataloguing, and then that of the name.
        language = languages[-3:] if re.fullmatch(r"(?:.{3})?[a-z]{3}", languages) else None
        script = script_of(name["value"])
        self.entity.add_name(element, name, language=language, script=script, **qualifiers)
        self.entity.leave(field, "".join(names.ROLES[field.tag[1:]]) + digits)

    def _add_variant(self, field: Field) -> None:
        code, (label, when) = field.coded("5")[:1], links.label_and_dates(field.first("0"))
        element = "standardizedFormsOfName" if code == names.OTHER_RULES else "otherFormsOfName"
        type_ = label if self.entity.is_ours else name_type(label)
        self._add_name(element, field, type=type_ or names.NAME_TYPES.get(code), dates=when)

    def _relate(self, field: Field) -> None:
        if not (name := names.name_in(field, self.is_italian)["value"]):
            self.entity.leave(field)
            return
        code, far_type = _relationship_code(field.coded("5")), names.ENTITY_TYPES[field.tag[1:]]
        meaning, labels = _MEANINGS.get(code), field.first("0").split(": ")
        if code in ("g", "h") and "person" in (self.type, far_type):
            meaning = None
        # Libraries code membership in both directions, but a person has no members.
        is_one_sided = (self.type == "person") != (far_type == "person")
        if meaning and meaning[0] == "isMemberOf" and is_one_sided and not self.entity.is_ours:
            meaning = ("isMemberOf", far_type == "person")
        if not any(labels) and code not in ("a", "b"):
            labels = [_ROLES.get(code, "")]
        other = Reference(self._number_in(field), name, address_in(field, "R3"))
        self.entity.relate(other, far_type, meaning, labels)
        self.entity.leave(field, "".join(names.ROLES[field.tag[1:]]) + digits + "R")

    def _number_in(self, field: Field) -> str:
        """Koha links by `$9`, which others use for codes. It has a record's type in 152 or 942."""
        is_koha = self.record.get("152").first("b") or self.record.get("942").first("a")
        local = field.first("9") if is_koha and re.fullmatch(r"[1-9]\d*", field.first("9")) else ""
        return local or next((n for n in field.values("3") if not is_address(n)), "")


def _relationship_code(control: str) -> str:
    """Of agents, in the fourth place of `$5` or the third; else of names, in the first."""
    if agents := control[2:4].strip("x| #"):
        return f"xxx{agents[-1]}"
    return control[:1]

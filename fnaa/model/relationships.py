"""The shape of a relationship, and the rules that need no other record to check."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fnaa.errors import Fault, Invalid
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.agencies import as_given
from fnaa.model.dates import ImpossibleDate, UnreadableDate, read_span
from fnaa.model.elements import Document
from fnaa.model.relationship_types import Attribute, RelationshipType
from fnaa.model.validation import text_fault
from fnaa.model.words import fold

ENDS = ("domain", "range")
NAMED_END = ("Name", "Uri", "Identifier", "Agency")
"""What an end with no record keeps, as in `rangeName`. Output gives every end its name."""

END_FIELDS = tuple(end + part for end in ENDS for part in ("", *NAMED_END))
DERIVED = ("identifier", "revision", "created", "modified", "label", "inverseLabel", "privateEnds")
FIELDS = (*DERIVED[:4], "type", *DERIVED[4:], *END_FIELDS)
"""Every field but `attributes`, in the order of output. Only an export has `privateEnds`."""

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?")


def other_end(end: str) -> str:
    return "range" if end == "domain" else "domain"


def with_agencies_as_given(document: Document) -> Document:
    """As it is served: the marks by which imports tell sources apart are for them alone."""
    for name in ("domainAgency", "rangeAgency"):
        if name in document and (given := as_given(document[name])) != document[name]:
            document = document | {name: given}
            if not given:
                del document[name]
    return document


def validate_relationship(
    type_: RelationshipType, body: Mapping[str, Any], stored: Document | None = None
) -> Document:
    """The relationship as it will be stored. Dates already in `stored` are not judged again."""
    faults = [
        Fault(name, Message("not an element of relationships"))
        for name in body
        if name not in FIELDS and name != "attributes" and name not in (stored or ())
    ]
    document: Document = {"type": type_.name}
    for end in ENDS:
        names = [end] if body.get(end) else [end + part for part in NAMED_END]
        for name in filter(body.get, names):
            if fault := text_fault(body[name], limits.NAME):
                faults.append(Fault(name, fault))
            document[name] = body[name]
        if not any(str(document.get(name, "")).strip() for name in (end, f"{end}Name")):
            faults.append(
                Fault(
                    end, Message("expected a record's identifier, or a name in {end}Name", end=end)
                )
            )
        if stored and _has_agency_as_served(end, document, stored):
            document[f"{end}Agency"] = stored[f"{end}Agency"]
        # Only an import says what sort of entity a named end is, so an edit cannot repeat it.
        if stored and (sort := stored.get(f"{end}EntityType")) and _is_same(end, document, stored):
            document[f"{end}EntityType"] = sort
    if not faults and not any(end in document for end in ENDS):
        faults.append(Fault("domain", Message("expected a record at one end at least")))
    kept = (stored or {}).get("attributes", {})
    document["attributes"] = check_attributes(type_, body.get("attributes") or {}, faults, kept)
    if faults:
        raise Invalid(faults)
    return document


def _has_agency_as_served(end: str, document: Document, stored: Document) -> bool:
    name, is_identified = f"{end}Agency", f"{end}Identifier" in document
    return is_identified and name in stored and document.get(name, "") == as_given(stored[name])


def _is_same(end: str, document: Document, stored: Document) -> bool:
    """Whether a named end has kept its name, its URI or its identifier."""
    names = (f"{end}Name", f"{end}Uri", f"{end}Identifier")
    return any(name in document and document[name] == stored.get(name) for name in names)


def check_attributes(
    type_: RelationshipType, given: Mapping[str, Any], faults: list[Fault], kept: Document
) -> Document:
    """Attributes as their declared types, in the type's order. Adds to `faults`."""
    declared = {attribute.name: attribute for attribute in type_.attributes}
    for name in given:
        if name not in declared:
            names = [*declared] or Message("none")
            expected = Message("the attributes of this type: {names}", names=names)
            faults.append(Fault(f"attributes.{name}", expected))
    attributes = {}
    for name, attribute in declared.items():
        value = given.get(name)
        if value is None or (isinstance(value, str) and not value.strip()):
            if attribute.required:
                faults.append(
                    Fault(f"attributes.{name}", Message("required by {type}", type=type_.name))
                )
            continue
        try:
            attributes[name] = _typed(attribute, value, value == kept.get(name))
        except ValueError as error:
            faults.append(Fault(f"attributes.{name}", str(error)))
    return attributes


def _typed(attribute: Attribute, value: Any, tolerated: bool) -> Any:
    text = str(value).strip().lower()
    if attribute.type == "boolean":
        if text not in _BOOLEANS:
            raise ValueError(Message("expected true or false"))
        return _BOOLEANS[text]
    if attribute.type == "number":
        if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text)):
            raise ValueError(Message("expected a number"))
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    if fault := text_fault(value):
        raise ValueError(fault)
    if attribute.type == "choice" and value not in attribute.choices:
        raise ValueError(Message("expected one of {choices}", choices=[*attribute.choices]))
    if attribute.type == "date" and not tolerated:
        with suppress(UnreadableDate):
            read_span(value)
    return value


def attribute_essence(name: str, value: object) -> object:
    """An attribute's meaning, apart from how it was typed."""
    if name == "dates":
        try:
            return read_span(str(value))
        except (UnreadableDate, ImpossibleDate):
            pass
    return fold(value) if isinstance(value, str) else value


def essence(attributes: Document) -> dict[str, object]:
    """What tells two facts of one type between the same ends apart: a second term of office is
    another fact, and a new description is not."""
    return {
        name: attribute_essence(name, value)
        for name, value in attributes.items()
        if name not in ("description", "position")
    }

"""One row as a record, a relationship or a further name; and a record as one row."""

from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any

from fnaa.errors import Invalid
from fnaa.formats import atom
from fnaa.formats.ardi.reading import item_of
from fnaa.formats.reading import (
    Columns,
    Reference,
    Refused,
    SourceRecord,
    SourceRelationship,
    Supplement,
)
from fnaa.formats.source_dates import SourceDate, span_or_none
from fnaa.formats.tables import cells, columns
from fnaa.formats.tables.flags import flag_of
from fnaa.messages import Message
from fnaa.model.changes import with_values
from fnaa.model.choices import choice_for
from fnaa.model.elements import (
    QUALIFIERS,
    SERVER_SET,
    Content,
    Document,
    Element,
    Entry,
    Kind,
    Shape,
    value_at,
)
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, RELATIONSHIPS, ROLE_BLOCKS

Cell = tuple[str, str, str]
"""A target, the column's header, and the cell's text."""

_ADDRESS_PARTS = ("streetaddress", "postalcode", "city", "region", "country")
TYPED_BY_HEADER = ("telephone", "fax", "email", "website", "legacyid")
TYPED = "type:"
"""With a type after it, stands for the header of a column whose entries all have that type."""
_LEAVES = {name: dict(kind.leaves(internal=True)) for name, kind in KINDS.items()}
_LISTED = {
    name: {path for path, element in leaves.items() if element.shape is Shape.ENTRIES}
    for name, leaves in _LEAVES.items()
}


def item_from(
    resource: str, row: list[Cell], line: int
) -> SourceRecord | SourceRelationship | Supplement | Refused:
    require_text(text for _, _, text in row)
    if resource == columns.ALIASES:
        return _further_name(_single(row), line)
    body = _relationship(_single(row)) if resource == RELATIONSHIPS else _record(resource, row)
    if resource != RELATIONSHIPS and all(target != columns.NAME for target, _, _ in row):
        # The record that the row updates keeps its own.
        body[columns.NAME] = [{"value": body.get("authorityRecordIdentifier", "")}]
    item = item_of(resource, body, line)
    if not isinstance(item, Refused):
        item.columns = shared(tuple(cell[:2] for cell in row))
    return item


def _single(row: list[Cell], apart_from: Container[str] = ()) -> dict[str, str]:
    """Each target's first cell that has anything, as one value."""
    return {
        target: "|".join(cells.split(text))
        for target, _, text in reversed(row)
        if target not in apart_from and text.strip()
    }


def require_text(texts: Iterable[str]) -> None:
    """A rule drawn across a table is no record."""
    if not any(character.isalnum() for text in texts for character in text):
        raise Invalid.at("", Message("The row has no letter or digit in any mapped column."))


@lru_cache(maxsize=32)
def shared(columns: Columns) -> Columns:
    """One copy serves all the rows of a table."""
    return columns


def _further_name(values: dict[str, str], line: int) -> Supplement:
    element = f"{values.get('form', 'other').lower()}FormsOfName"
    if element not in ("parallelFormsOfName", "standardizedFormsOfName", "otherFormsOfName"):
        raise Invalid.at("formType", Message("expected parallel, standardized or other"))
    entry = {name: text for name, text in values.items() if name in ("value", "language")}
    of = Reference(name=values.get("of", ""))
    return Supplement(PRODUCING_ENTITIES, of, element, [entry], line=line)


def _relationship(values: dict[str, str]) -> Document:
    start, end = values.pop("startDate", ""), values.pop("endDate", "")
    attributes: Document = {}
    body: Document = {"type": "isAssociatedWith", "attributes": attributes}
    for target, value in values.items():
        block, _, name = target.partition(".")
        (attributes if name else body)[name or block] = value
    if (start or end) and not span_or_none(written := attributes.get("dates", "")):
        attributes["dates"] = SourceDate.of_range(start, start, end, end).text
        if written:
            attributes["description"] = f"{attributes.get('description', '')}\n\n{written}".strip()
    return body


def _record(resource: str, row: list[Cell]) -> Document:
    leaves, listed = _LEAVES[resource], _LISTED[resource]
    single = _single(row, apart_from=listed)
    lists: dict[str, list[Entry]] = {}
    values: dict[str, Any] = {name: single[name] for name in SERVER_SET if name in single}
    address = sorted(
        (_ADDRESS_PARTS.index(h), text.strip())
        for _, header, text in row
        if (h := header.lower()) in _ADDRESS_PARTS
    )
    # Values first, so that each qualifier finds its entry.
    for target, header, text in sorted(row, key=lambda cell: cell[0] not in leaves):
        path, _, qualifier = target.rpartition(".")
        if (
            not text.strip()
            or target in SERVER_SET
            or ("addresses" in target and header.lower() in _ADDRESS_PARTS)
        ):
            continue
        if target in ROLE_BLOCKS.values():
            values |= {target: {}} if _flag(target, text) else {}
        elif target in listed:
            type_ = {"type": stated} if (stated := type_of(header)) else {}
            lists.setdefault(target, []).extend(
                {"value": value, **type_} for value in cells.split(text)
            )
        elif target == "publicEntity" and flag_of(text) is None and is_status_header(header):
            values[target] = atom.is_published(text)
        elif target in leaves:
            values[target] = _scalar(leaves[target], single[target])
        elif path in leaves:
            _qualify(lists.setdefault(path, []), qualifier, cells.split(text))
        else:
            values[target] = text
    if lines := "\n".join(text for _, text in address if text):
        lists.setdefault("holdingEntity.addresses", []).append({"value": lines})
    for path, entries in lists.items():
        values[path] = [found for entry in entries if (found := _completed(leaves[path], entry))]
    if str(values.get("revision", "")).isdecimal():
        values["revision"] = int(values["revision"][:15])
    return with_values({}, values.items())


def type_of(header: str) -> str:
    """The type that a column gives its entries, if any."""
    if header.startswith(TYPED):
        return header.removeprefix(TYPED)
    return header if header.lower() in TYPED_BY_HEADER else ""


def is_status_header(header: str) -> bool:
    """Whether a column of `publicEntity` is another system's publication status."""
    return "status" in header.lower()


def _flag(target: str, text: str) -> bool:
    if (flag := flag_of(text)) is None:
        raise Invalid.at(target, Message("expected true or false, not {value!r:.40}", value=text))
    return flag


def _scalar(element: Element, text: str) -> object:
    if element.shape is Shape.FLAG:
        return _flag(element.name, text)
    return choice_for(element.name, text) or text if element.choices else text


def _qualify(entries: list[Entry], qualifier: str, texts: list[str]) -> None:
    entries += [{"value": ""} for _ in range(len(texts) - len(entries))]
    for entry, text in zip(entries, texts, strict=False):
        if text:
            entry[qualifier] = text


def _completed(element: Element, entry: Entry) -> Entry | None:
    """Columns for a start and an end make a date by themselves."""
    if not entry["value"] and element.content is Content.DATE and len(entry) > 1:
        date = SourceDate.of_range(entry.pop("from", ""), "", entry.pop("to", ""), "")
        entry["value"] = date.text
    return entry if entry["value"] or entry.keys() - {"value", "language", "type"} else None


def row_of(resource: str, document: Document) -> dict[str, str]:
    """The cells that are not empty, by target."""
    if resource == RELATIONSHIPS:
        flat = {name: value for name, value in document.items() if name != "attributes"}
        flat |= {f"attributes.{name}": value for name, value in document["attributes"].items()}
        return {name: _cell(value) for name, value in flat.items()}
    return _record_row(KINDS[resource], document)


def _record_row(kind: Kind, document: Document) -> dict[str, str]:
    row = {name: _cell(document[name]) for name in SERVER_SET}
    row |= {block: "true" for block in ROLE_BLOCKS.values() if block in document}
    for path, element in kind.leaves(internal=True):
        if (value := value_at(document, path)) is None:
            continue
        if element.shape is not Shape.ENTRIES:
            row[path] = _cell(value)
            continue
        for field in ("value", *QUALIFIERS):
            if cell := cells.joined([entry.get(field, "") for entry in value]):
                row[path if field == "value" else f"{path}.{field}"] = cell
    return row


def _cell(value: object) -> str:
    return cells.joined([str(value).lower() if isinstance(value, bool) else str(value)])

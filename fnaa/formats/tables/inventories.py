"""The rows of an inventory or a catalogue's export, as units of description."""

import re
from itertools import zip_longest

from fnaa.formats.reading import (
    RELATION_COLUMN,
    Reference,
    Relation,
    SourceRecord,
    Supplement,
)
from fnaa.formats.tables import cells
from fnaa.formats.tables.fields import PUBLIC, Field, first_value, made, taken
from fnaa.formats.tables.rows import shared
from fnaa.formats.tables.targets import NAME
from fnaa.formats.tables.unit_trees import Tree
from fnaa.formats.tables.units import Unit, level_in
from fnaa.formats.tables.workbooks.shown import Faulty
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.elements import Document
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.reference_codes import OWN_PART, REFERENCE_CODE
from fnaa.model.words import fold

_PART_OF, _CREATOR, _HOLDER = "isPartOfResource", "isCreatorOf", "isHolderOf"
_SUBJECT, _RELATED = "isSubjectOf", "isRelatedToResource"
_STATED_BY = {
    **dict.fromkeys(("parent", "depth", "ancestor"), (_PART_OF,)),
    "creator": (_CREATOR, _RELATED),
    "holder": (_HOLDER,),
    "subject": (_SUBJECT,),
}
_MAKING = re.compile(r"$|crea|cria|produ|accumul|acumul|collect|colec|aut[hoe]")
"""AtoM's types of event whose actor is a creator, in the language of the export."""
_NAMES_APART = re.compile(r"\s*;\s*")


def relations_in(row: list[Field], unit: Unit) -> list[Relation]:
    """Read before the dates are joined, as AtoM's actors go by their types of event."""
    found = []
    events = cells.split(first_value(row, "dates.type", ""))
    for field in (field for field in row if field.target in ("creator", "subject")):
        is_event = field.meaning.type == "event"
        for names, event in zip_longest(cells.split(field.text), events * is_event, fillvalue=""):
            type_ = _SUBJECT if field.target == "subject" else _CREATOR
            if field.meaning.type == "related" or not _MAKING.match(fold(event)):
                type_ = _RELATED
            role = event or field.header * (field.meaning.type in ("author", "related"))
            said = {"role": role} if role and not re.match("cr[ei]a|produ", fold(role)) else {}
            found += [
                Relation(type_, Reference(name=name), True, said, by_name=True)
                for name in _NAMES_APART.split(names)
                if any(map(str.isalnum, name))
            ]
    return [*found, *_place(unit)]


def _place(unit: Unit) -> list[Relation]:
    """Its holder, unless that is its parent's, and its parent."""
    found, (name, country, code), above = [], unit.holder, unit.parent
    if (name or code) and not (above and above.holder == unit.holder):
        if code and country and not code.upper().startswith(f"{country.upper()}-"):
            code = f"{country}-{code}".upper()
        found.append(Relation(_HOLDER, Reference(code, name), True, by_name=True))
    if above:
        other = Reference(above.identifier, above.title or above.own_code)
        found.append(Relation(_PART_OF, other, attributes={"position": unit.position}))
    elif unit.outside:
        is_title = not unit.outside.identifier.isdecimal()
        found.append(Relation(_PART_OF, unit.outside, by_name=is_title, expected=True))
    return found


def as_elements(row: list[Field], unit: Unit, tree: Tree) -> None:
    """Leaves in the row only what fills an element."""
    level = level_in(row) or unit.level
    _put_code_first(row, unit)
    if taken(row, "levelOfDescription") or tree.uses_level_columns:
        row.append(made("levelOfDescription", cells.joined([level])))
    for field in taken(row, "ancestor", "subject"):
        if field.target == "subject":
            row.append(made("indexTerms", _NAMES_APART.sub("|", field.text), "name"))
        elif not tree.uses_level_columns:
            row.append(made("description", field.text, field.meaning.type))
    taken(row, "parent", "depth", "creator", "holder")
    _label_identifiers(row)
    _give_title(row, unit)
    if unit.is_private and first_value(row, PUBLIC) != "False":
        row[:] = [*(field for field in row if field.target != PUBLIC), made(PUBLIC, "false")]


def _put_code_first(row: list[Field], unit: Unit) -> None:
    """What the source gave is kept after it, where that was less, or a shelf mark."""
    others = [
        made(
            "otherIdentifiers",
            "" if " ".join(field.value.split()) == unit.code else field.text,
            "shelfmark" if field.meaning.type == "shelfmark" else OWN_PART,
        )
        for field in taken(row, "referenceCode")
    ]
    if others:
        row[:0] = [made("otherIdentifiers", cells.joined([unit.code]), REFERENCE_CODE), *others]


def _label_identifiers(row: list[Field]) -> None:
    """AtoM has the types of its alternative identifiers in a column beside them."""
    by_type = {f.meaning.type: f for f in row if f.target == "otherIdentifiers"}
    labels, values = by_type.get("label"), by_type.get("alternative")
    if labels:
        row.remove(labels)
    if labels and values:
        pairs = zip_longest(cells.split(values.text), cells.split(labels.text), fillvalue="")
        row[row.index(values)] = values._replace(text="")
        row += [
            made("otherIdentifiers", cells.joined([v]), label or "alternative")
            for v, label in pairs
            if v
        ]


def _give_title(row: list[Field], unit: Unit) -> None:
    """As in a finding aid, the code or the dates stand in for a title that there is not."""
    title = first_value(row, NAME)
    if len(title) > limits.NAME:
        row.append(made("description", cells.joined([title]), "unittitle"))
        title = f"{title[:500]}…"
    elif title or any(field.target == NAME and isinstance(field.text, Faulty) for field in row):
        return
    taken(row, NAME)
    title = title or unit.title or unit.own_code or first_value(row, "dates")
    row.append(made(NAME, cells.joined([title])))


def complete(record: SourceRecord, unit: Unit, targets: list[str | None]) -> None:
    record.identifier, record.agency = unit.identifier, unit.agency
    types = [type_ for target, types in _STATED_BY.items() if target in targets for type_ in types]
    types += [_PART_OF] * bool(unit.parent)
    stated = tuple((RELATION_COLUMN + type_, "") for type_ in dict.fromkeys(types))
    record.columns = shared((*(record.columns or ()), *stated))


def record_of(unit: Unit) -> SourceRecord:
    """For a unit that has no row."""
    document: Document = {
        "resourceType": "archivalMaterial",
        NAME: [{"value": unit.title}],
        "levelOfDescription": unit.level,
        **({PUBLIC: False} if unit.is_private else {}),
    }
    record = SourceRecord(EXTERNAL_RESOURCES, document, unit.identifier, unit.agency, unit.line)
    record.relations, record.columns = _place(unit), ((NAME, ""), ("levelOfDescription", ""))
    return record


def translation(unit: Unit, of: Unit) -> Supplement:
    entry = {"value": unit.title or of.title, "language": unit.language}
    said = Message("Of a row in a second language, only the title is kept.")
    reference = Reference(of.identifier, of.title)
    return Supplement(
        EXTERNAL_RESOURCES, reference, "parallelFormsOfName", [entry], of.agency, unit.line, [said]
    )

"""Dublin Core fields as an external resource."""

import re
from dataclasses import replace

from fnaa.formats.dublin_core import dates
from fnaa.formats.dublin_core.fields import Described, Field
from fnaa.formats.dublin_core.identifiers import is_reference_code, read_identifiers
from fnaa.formats.dublin_core.tidying import tidied
from fnaa.formats.eac_cpf.relations import reference_to
from fnaa.formats.reading import Reference, Relation, SourceRecord
from fnaa.formats.xml_tracking import add, entry, is_address
from fnaa.messages import Message
from fnaa.model import limits
from fnaa.model.elements import INTERNAL_NOTES, Document, Entry
from fnaa.model.kinds import EXTERNAL_RESOURCES
from fnaa.model.languages import short_code
from fnaa.model.levels import level_of
from fnaa.model.reference_codes import REFERENCE_CODE
from fnaa.model.words import fold

# Each term's element and type. The types are EAD's, so that an export puts each in its place.
_PLACES = {
    "description": ("description", ""),
    "abstract": ("description", "abstract"),
    "provenance": ("description", "custodhist"),
    "accessRights": ("description", "accessrestrict"),
    **dict.fromkeys(("rights", "license"), ("description", "userestrict")),
    "language": ("description", "langmaterial"),
    "bibliographicCitation": ("description", "prefercite"),
    "relation": ("description", "relatedmaterial"),
    "extent": ("extent", ""),
    "format": ("extent", ""),
    "medium": ("extent", "physfacet"),
    "subject": ("indexTerms", "subject"),
    "spatial": ("indexTerms", "geogname"),
    "coverage": ("indexTerms", "coverage"),
    "temporal": ("indexTerms", "temporal"),
    **dict.fromkeys(("type", "hasType"), ("indexTerms", "genreform")),
    "source": ("sources", ""),
    "provider": ("sources", "provider"),
    "submission": (INTERNAL_NOTES, "provenance"),
}
_READ_APART = frozenset(("title", "alternative", "identifier", *dates.TERMS))
_TYPE_WORDS = {
    "archivalMaterial": r"archiv\w+|arquiv\w+|manuscri\w+|fonds",
    "legislation": r"legisla\w+|law|lei|decreto|portaria|statute",
    "website": r"web ?site|web ?page|sitio web",
    "publication": r"\w*article|artigo|articulo|e?book\w*|livro|livre|libro|monogra\w+|\w*thesis"
    r"|tese|these|tesis|disserta\w+|journal|periodi\w+|serial|serie imprimee|report|relatorio"
    r"|conference\w*|preprint|workingpaper|publica\w+|newspaper|jornal",
    "digitalObject": r"dataset|software|interactiveresource",
}
_RESOURCE_TYPES = {name: re.compile(rf"\b(?:{words})\b") for name, words in _TYPE_WORDS.items()}
_SUBMISSION = re.compile(
    r"Made available in DSpace on|(?:Submitted|Approved for entry into archive|Rejected) by .*@"
)
"""DSpace's log of a deposit, which has e-mail addresses and which its own pages hide."""
_TITLE_LENGTH = 500


def resource(described: Described) -> SourceRecord:
    described = replace(described, fields=[*tidied(described)])
    document: Document = {}
    record = SourceRecord(EXTERNAL_RESOURCES, document, line=described.line)
    read_identifiers(described, document)
    level = next(filter(level_of, described.values("type")), None)
    has_code = any(e.get("type") == REFERENCE_CODE for e in document.get("otherIdentifiers", ()))
    type_ = "archivalMaterial" if has_code else _resource_type(described, level)
    is_unit = type_ == "archivalMaterial"
    document |= {"resourceType": type_, "levelOfDescription": level if is_unit else None}
    dates.read_dates(described, document, is_unit)
    relations: dict[object, Relation] = {}
    for one in dict.fromkeys(described.fields):
        if one.term in _READ_APART or (is_unit and one[:2] == ("type", level)):
            continue
        # Portuguese archives give the holder of a unit as its publisher.
        if relation := _relation(one, publisher_holds=has_code and bool(level)):
            relations.setdefault((relation.type, relation.other, one.qualifier), relation)
        else:
            add(document, *_placed(one))
    record.relations = [*relations.values()]
    document.get("description", []).sort(key=lambda one: "type" in one)
    _read_titles(described, record)
    for name, entries in document.items():
        if isinstance(entries, list):
            document[name] = _once_each(entries)
    return record


def _once_each(entries: list[Entry]) -> list[Entry]:
    """Aggregators repeat a value under several terms, and in each language that they have."""
    first: dict[tuple[str, str | None], Entry] = {}
    for one in entries:
        first.setdefault((one["value"], one.get("type")), one)
    return [*first.values()]


def _resource_type(described: Described, level: str | None) -> str | None:
    words = " | ".join(map(fold, described.values("type", "hasType")))
    found = (name for name, pattern in _RESOURCE_TYPES.items() if pattern.search(words))
    has_number = any(
        one.qualifier.upper() in ("ISBN", "ISSN") for one in described.of("identifier")
    )
    return next(found, "archivalMaterial" if level else "publication" if has_number else None)


def _placed(one: Field) -> tuple[str, list[Entry]]:
    element, type_ = _PLACES.get(one.term, ("description", one.term))
    if one.term == "description" and _SUBMISSION.match(one.value):
        element, type_ = _PLACES["submission"]
    elif one.term == "description":
        type_ = one.qualifier
    if element == "description" and type_ != "userestrict" and is_address(one.value):
        return "links", entry(one.value, type=one.term)
    text = " ".join(one.value.split()) if element in ("indexTerms", "extent") else one.value
    uri = one.uri if one.uri != text else ""
    return element, entry(text, type=type_, language=one.language, uri=uri)


def _relation(one: Field, publisher_holds: bool) -> Relation | None:
    name, role = " ".join(one.value.split()), one.qualifier
    if one.term == "isPartOf" and (key := one.uri or name * is_reference_code(name)):
        return Relation("isPartOfResource", Reference(key, name, key * is_address(key)))
    if one.term == "dataProvider" or (one.term == "publisher" and publisher_holds):
        type_ = "isHolderOf"
    elif one.term in ("creator", "contributor"):
        type_ = "isCreatorOf" if one.term == "creator" else "isRelatedToResource"
        role = role or "contributor" * (one.term == "contributor")
    else:
        return None
    other = reference_to(one.uri or name * is_address(name), name)
    attributes = {"role": role} if role else {}
    return Relation(type_, other, True, attributes, by_name=not other.identifier)


def _language(one: Field) -> str:
    code = one.language.partition("-")[0].lower()
    return short_code(code) or code


def _read_titles(described: Described, record: SourceRecord) -> None:
    """The first title in each other language is a parallel one."""
    document, languages = record.document, set[str]()
    titles = sorted(described.of("title"), key=lambda one: bool(one.qualifier))
    titles += described.of("alternative")
    if not titles and (stand_in := _stand_in(document)):
        record.warnings.append(Message("The record has no title, so another field stands for one."))
        titles = [Field("title", stand_in[:_TITLE_LENGTH])]
    seen: set[str] = set()
    for one in titles:
        text, element = " ".join(one.value.split()), "otherFormsOfName"
        if text in seen:
            continue
        if not seen:
            element = "authorizedFormsOfName"
        elif one.term == "title" and _language(one) not in ("", *languages):
            element = "parallelFormsOfName"
        seen.add(text)
        languages.add(_language(one))
        if len(text) > limits.NAME:
            add(document, "description", entry(text, type="unittitle"))
            text = text[:_TITLE_LENGTH] + "…"
        add(document, element, entry(text, language=one.language))


def _stand_in(document: Document) -> str:
    codes = document.get("otherIdentifiers", [])
    scope = [one for one in document.get("description", ()) if "type" not in one]
    best = [one for one in codes if one.get("type") == REFERENCE_CODE]
    return next((one["value"] for one in (*best, *scope, *codes, *document.get("links", ()))), "")

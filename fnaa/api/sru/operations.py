"""searchRetrieve and scan."""

from fnaa.api.sru.replies import Reply
from fnaa.api.sru.requests import SruRequest
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.writers import ARDI, FORMATS
from fnaa.formats.writing import Format
from fnaa.model.elements import Kind
from fnaa.registry.paging import Window
from fnaa.search import cql, plain
from fnaa.search.diagnostics import PAGE_SIZE, Code, Diagnostic
from fnaa.search.query import Query
from fnaa.search.scanning import MOST_TERMS
from fnaa.store.records import Record
from fnaa.store.visibility import PUBLIC

USUAL_RECORDS, USUAL_TERMS = 10, 20
SCHEMAS = {"ardi" if f is ARDI else f.name: f for f in FORMATS.values() if f.schema}
_BY_ANY_NAME = SCHEMAS | {name: f for f in SCHEMAS.values() for name in (f.name, f.schema)}
_DIAGNOSTIC_SCHEMA = "info:srw/schema/1/diagnostics-v1.1"


def _format(sru: SruRequest, kind: Kind | None) -> Format:
    name = sru.parameters.get("recordSchema", "ardi")
    format_ = _BY_ANY_NAME.get(name)
    if not format_ or (kind and kind.name not in format_.kinds):
        raise Diagnostic(Code.SCHEMA, name)
    return format_


def _query(sru: SruRequest) -> Query:
    text, type_ = sru.parameters.get("query"), sru.parameters.get("queryType", "cql")
    if type_ == "searchTerms":
        return Query(plain.parse(text or ""), cql.parse(None, sru.sort_by).sort)
    if type_ != "cql":
        raise Diagnostic(Code.PARAMETER_VALUE, "queryType")
    return cql.parse(text, sru.sort_by)


def _written(
    sru: SruRequest, reply: Reply, format_: Format, records: list[Record]
) -> list[tuple[str, str]]:
    """Each record's schema and its XML; or a diagnostic, where the format does not suit it."""
    if format_ is ARDI:
        reader = sru.actor.viewer if sru.includes_private else PUBLIC
        return [(ARDI.schema, to_xml(r.kind.name, r.to_document(reader))) for r in records]
    describe = sru.registry.neighbourhood.describer(
        sru.actor, records, format_, sru.site, sru.includes_private
    )
    unsuited = _DIAGNOSTIC_SCHEMA, reply.diagnostic(Diagnostic(Code.NOT_IN_SCHEMA, format_.name))
    return [
        (format_.schema, format_.write(describe(record)))
        if format_.suits(record.kind, record.document)
        else unsuited
        for record in records
    ]


def search_retrieve(sru: SruRequest, reply: Reply, kind: Kind | None) -> str:
    format_, packing, private = _format(sru, kind), sru.packing, sru.includes_private
    start = sru.number("startRecord", 1, 1)
    window = Window(start - 1, sru.capped("maximumRecords", USUAL_RECORDS, PAGE_SIZE))
    page = sru.registry.searching.page(sru.actor, kind, _query(sru), window, private)
    total = reply.leaf("numberOfRecords", page.total)
    if start > max(1, page.total):
        return total + reply.diagnostics(Diagnostic(Code.START_OUT_OF_RANGE, start))
    records = [
        reply.record(*written, packing, position)
        for position, written in enumerate(_written(sru, reply, format_, page.items), start)
    ]
    following = start + len(records)
    return (
        total
        + reply.branch("records", "".join(records))
        + reply.leaf(
            "nextRecordPosition", following if records and following <= page.total else None
        )
    )


def scan(sru: SruRequest, reply: Reply, kind: Kind | None) -> str:
    if "scanClause" not in sru.parameters:
        raise Diagnostic(Code.PARAMETER_MISSING, "scanClause")
    count, position = (
        sru.number("maximumTerms", USUAL_TERMS, 1),
        sru.number("responsePosition", 1, 0),
    )
    if count > MOST_TERMS:
        raise Diagnostic(Code.TOO_MANY_TERMS, MOST_TERMS)
    if position > count + 1:
        raise Diagnostic(Code.RESPONSE_POSITION, position)
    terms = sru.registry.searching.scan(
        sru.actor, kind, sru.parameters["scanClause"], position, count, sru.includes_private
    )
    content = (
        reply.leaf("value", term.value)
        + reply.leaf("numberOfRecords", term.hits)
        + reply.leaf("displayTerm", written)
        for term, written in terms
    )
    return reply.branch("terms", "".join(reply.branch("term", term) for term in content))

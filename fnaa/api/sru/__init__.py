"""SRU: table 1 of the paper."""

from flask import Response, request

from fnaa.api.routing import Routes
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.xml_text import DECLARATION, leaf
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Operation
from fnaa.search import cql
from fnaa.search.diagnostics import PAGE_SIZE, Code, Diagnostic
from fnaa.web.context import actor, registry

blueprint = Routes("sru", "Search with SRU and CQL")


def _declare(kind: Kind | None) -> None:
    def search() -> Response:
        """SRU searchRetrieve"""
        try:
            content = _search_retrieve(kind)
        except Diagnostic as fault:
            content = (
                "<numberOfRecords>0</numberOfRecords><diagnostics>"
                '<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">'
                f"{leaf('uri', fault.uri)}{leaf('details', fault.details or None)}"
                f"{leaf('message', fault.message)}</diagnostic></diagnostics>"
            )
        return Response(
            f'{DECLARATION}<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/">'
            f"<version>1.2</version>{content}</searchRetrieveResponse>",
            mimetype="text/xml",
        )

    search.__name__ = f"search_{kind.name if kind else 'all'}"
    needs = Operation.SEARCH.on(kind.name) if kind else Operation.SEARCH.on_any_kind()
    blueprint.operation(f"GET {f'/{kind.name}' if kind else ''}/search", needs, gives="text/xml")(
        search
    )


def _number(name: str, default: int, lowest: int, highest: int) -> int:
    text = request.args.get(name) or str(default)
    if not (text.isdecimal() and len(text) < 14 and lowest <= int(text) <= highest):
        raise Diagnostic(Code.PARAMETER_VALUE, name)
    return int(text)


def _search_retrieve(kind: Kind | None) -> str:
    arguments = request.args
    if arguments.get("version", "1.2") != "1.2":
        raise Diagnostic(Code.VERSION, "1.2")
    if arguments.get("operation", "searchRetrieve") != "searchRetrieve":
        raise Diagnostic(Code.OPERATION, arguments["operation"])
    start = _number("startRecord", 1, 1, 10**12)
    window = Window(start - 1, _number("maximumRecords", 10, 0, PAGE_SIZE))
    query = cql.parse(arguments.get("query"), arguments.get("sortBy"))
    private = arguments.get("x-include") == "private"
    page = registry().searching.page(actor(), kind, query, window, private)
    if start > max(1, page.total):
        raise Diagnostic(Code.START_OUT_OF_RANGE, start)
    records = "".join(
        "<record><recordSchema>ardi</recordSchema><recordPacking>xml</recordPacking><recordData>"
        + to_xml(record.kind.name, record.to_document()).replace(">", ' xmlns="">', 1)
        + f"</recordData>{leaf('recordPosition', position)}</record>"
        for position, record in enumerate(page.items, start)
    )
    following = start + len(page.items)
    return (
        leaf("numberOfRecords", page.total)
        + (f"<records>{records}</records>" if records else "")
        + leaf("nextRecordPosition", following if records and following <= page.total else None)
    )


for _kind in (*KINDS.values(), None):
    _declare(_kind)

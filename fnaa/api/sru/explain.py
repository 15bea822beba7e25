"""explain: a ZeeRex record made from the real indexes and schemas."""

from urllib.parse import urlsplit

from lxml import etree
from lxml.builder import ElementMaker

from fnaa.api.sru.operations import SCHEMAS, USUAL_RECORDS
from fnaa.api.sru.replies import Reply
from fnaa.api.sru.requests import SruRequest
from fnaa.formats.safe_xml import Node
from fnaa.model import labels
from fnaa.model.elements import Kind
from fnaa.search import clauses, indexes, scanning
from fnaa.search.diagnostics import PAGE_SIZE
from fnaa.search.indexes import Index
from fnaa.web.context import rest_url, site

ZEEREX = "http://explain.z3950.org/dtd/2.0/"
z = ElementMaker(namespace=ZEEREX, nsmap={None: ZEEREX})


def explain(sru: SruRequest, reply: Reply, kind: Kind | None) -> str:
    return record(reply, kind, sru.packing)


def record(reply: Reply, kind: Kind | None, packing: str) -> str:
    address = urlsplit(rest_url(*([kind.name] if kind else []), "search"))
    port = address.port or (443 if address.scheme == "https" else 80)
    holds = labels.term("kind", kind.name) if kind else "Authority records of every kind"
    explained = z.explain(
        z.serverInfo(
            z.host(address.hostname or ""),
            z.port(str(port)),
            z.database(address.path.lstrip("/")),
            protocol="SRU",
            version=reply.request.version,
            transport=address.scheme,
        ),
        z.databaseInfo(z.title(site().name, primary="true"), z.description(holds, lang="en")),
        z.indexInfo(
            *(z.set(name=name, identifier=uris[0]) for name, uris in indexes.CONTEXT_SETS.items()),
            *map(_index, indexes.for_kind(kind)),
        ),
        z.schemaInfo(
            *(
                z.schema(
                    z.title(format_.title), name=name, identifier=format_.schema, retrieve="true"
                )
                for name, format_ in SCHEMAS.items()
                if not kind or kind.name in format_.kinds
            )
        ),
        z.configInfo(
            z.default(str(USUAL_RECORDS), type="numberOfRecords"),
            z.default(indexes.OUR_SET, type="contextSet"),
            z.default("ardi", type="retrieveSchema"),
            z.setting(str(PAGE_SIZE), type="maximumRecords"),
            *(z.supports(relation, type="relation") for relation in clauses.RELATIONS),
            *(z.supports(modifier, type="relationModifier") for modifier in clauses.MODIFIERS),
            *(z.supports(mask, type="maskingCharacter") for mask in "*?"),
            z.supports("^", type="anchoring"),
        ),
    )
    return reply.record(ZEEREX, etree.tostring(explained, encoding="unicode"), packing)


def _index(index: Index) -> Node:
    names = (indexes.qualified(name) for name in index.names)
    return z.index(
        z.title(index.names[0]),
        *(z.map(z.name(base, set=context_set)) for context_set, base in names),
        search="true",
        scan=str(scanning.can_scan(index)).lower(),
        sort=str(bool(index.sorts_by)).lower(),
    )

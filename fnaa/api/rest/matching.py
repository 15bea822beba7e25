"""Matching a name, the duplicates queue, and merging."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.conditions import if_match
from fnaa.api.replies import Resource, no_content, paged, reply, versioned
from fnaa.api.rest.proposals import ProposalSchema, proposal_reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import (
    SCHEMAS,
    NoteQuery,
    PageQuery,
    Parameters,
    between,
    described,
    no_longer_than,
    one_of,
    page_of,
    texts,
)
from fnaa.model.elements import Document, Kind
from fnaa.model.match_reasons import worded
from fnaa.registry.duplicates import REVIEWING
from fnaa.registry.permissions import Operation
from fnaa.search.facets import CHOICES
from fnaa.search.matching import Sought
from fnaa.web.context import actor, propose_url, registry

blueprint = Routes("likelyDuplicates", "The duplicates queue")

BATCH_SIZE = 100


class MatchQuery(Schema):
    name = fields.String(required=True, validate=no_longer_than(1000, least=1))
    dates = fields.String(load_default="", validate=no_longer_than(100))
    entityType = one_of(CHOICES["entityType"], load_default=None)
    identifier = texts(load_default=list, validate=no_longer_than(20))
    maximumRecords = fields.Integer(load_default=10, validate=between(1, 40))
    include = one_of(["private"], data_key="x-include", load_default=None)


class BatchSchema(Schema):
    queries = fields.List(
        fields.Nested(MatchQuery), required=True, validate=no_longer_than(BATCH_SIZE)
    )


class CandidateSchema(Schema):
    id = fields.String()
    name = fields.String()
    dates = fields.String()
    score = fields.Float(**described("From 0 to 1."))
    match = fields.Boolean(**described("True only for a clear single winner."))
    reasons = texts()


class MatchesSchema(Schema):
    candidates = fields.List(fields.Nested(CandidateSchema))
    proposeUrl = fields.String()


class BatchResultSchema(Schema):
    results = fields.List(fields.Nested(MatchesSchema))


class DuplicateSchema(Schema):
    duplicate = fields.String(required=True)


class MergeQuery(NoteQuery):
    preview = fields.Boolean(
        load_default=False, **described("Give the result, and change nothing.")
    )


class PairSchema(Schema):
    first = fields.String(required=True)
    second = fields.String(required=True)
    firstName = fields.String()
    secondName = fields.String()
    score = fields.Float()
    reasons = texts()


def _matches(kind: Kind, query: Parameters) -> Document:
    sought = Sought.asked(
        (query["name"],), query["dates"], query["entityType"], query["identifier"]
    )
    found = registry().duplicates.match(
        actor(), kind, sought, query["maximumRecords"], bool(query["include"])
    )
    candidates = [
        {
            "id": m.record.identifier,
            "name": m.record.name,
            "dates": m.record.dates,
            "score": round(m.score, 3),
            "match": m.is_sure,
            "reasons": worded(m.reasons),
        }
        for m in found
    ]
    form = propose_url(kind, name=query["name"], dates=query["dates"])
    return {"candidates": candidates, "proposeUrl": form}


def routes_for(kind: Kind) -> Routes:
    routes, one = Routes(f"{kind}Matching", f"Matching and merging {kind}"), f"/{kind}/<identifier>"
    search, merging, proposing = (
        o.on(kind.name) for o in (Operation.SEARCH, Operation.MERGE, Operation.PROPOSE_MERGE)
    )

    @routes.operation(f"GET /{kind}/match", search, query=MatchQuery, gives=MatchesSchema)
    def match(query: Parameters) -> Response:
        """The records that a name may stand for, best first"""
        return reply("matches", _matches(kind, query))

    @routes.operation(f"POST /{kind}/match", search, body=BatchSchema, gives=BatchResultSchema)
    def match_batch(body: Document) -> Response:
        """The same for many names"""
        return reply("batch", {"results": [_matches(kind, query) for query in body["queries"]]})

    @routes.operation(
        f"POST {one}/merge",
        [merging, proposing],
        body=DuplicateSchema,
        query=MergeQuery,
        gives=SCHEMAS[kind.name],
    )
    def merge(identifier: str, body: Document, query: Parameters) -> Response:
        """Merge the duplicate into this record"""
        result = registry().merging.merge(
            actor(),
            kind,
            identifier,
            body["duplicate"],
            query["note"],
            query["preview"],
            if_match(),
        )
        return versioned(Resource.of(result.record))

    @routes.operation(f"POST {one}/unmerge", merging, query=NoteQuery, gives=SCHEMAS[kind.name])
    def unmerge(identifier: str, query: Parameters) -> Response:
        """Undo the merge of this record into another"""
        return versioned(
            Resource.of(registry().merging.undo(actor(), kind, identifier, query["note"]))
        )

    @routes.operation(
        f"POST /proposals{one}/merge",
        proposing,
        body=DuplicateSchema,
        query=NoteQuery,
        gives=ProposalSchema,
        status=201,
    )
    def propose_merge(identifier: str, body: Document, query: Parameters) -> Response:
        """Propose to merge the duplicate into this record"""
        return proposal_reply(
            registry().proposals.propose(
                actor(), kind.name, "merge", identifier, body, query["note"], if_match()
            ),
            201,
        )

    return routes


@blueprint.operation(
    "GET /duplicates", REVIEWING, query=PageQuery, gives=page_of(PairSchema, "pending")
)
def list_duplicates(query: Parameters) -> Response:
    """Likely pairs, best first. `pending` counts the changes still to be scanned"""
    page, pending = registry().duplicates.page(actor(), query["window"])
    pairs = [
        {
            "first": p.first.identifier,
            "second": p.second.identifier,
            "firstName": p.first.name,
            "secondName": p.second.name,
            "score": round(p.score, 3),
            "reasons": worded(p.reasons),
        }
        for p in page.items
    ]
    return paged(page.total, pairs, query["window"], pending=pending)


@blueprint.operation(
    "POST /duplicates/dismiss", Operation.MERGE.on_any_kind(), body=PairSchema, status=204
)
def dismiss(body: Document) -> Response:
    """Remember that two records are not the same"""
    registry().duplicates.dismiss(actor(), body["first"], body["second"])
    return no_content()

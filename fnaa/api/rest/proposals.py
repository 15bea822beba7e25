"""Proposals: tables 12 and 13 of the paper, and the queue."""

from dataclasses import asdict

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.bodies import Body, if_match
from fnaa.api.replies import Resource, paged, reply
from fnaa.api.rest.history import DifferenceSchema
from fnaa.api.routing import Routes
from fnaa.api.schemas import (
    SCHEMAS,
    NoteQuery,
    PageQuery,
    Parameters,
    between,
    described,
    one_of,
    page_of,
    texts,
)
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import RELATIONSHIPS, RESOURCES
from fnaa.registry.permissions import PROPOSING
from fnaa.registry.preconditions import target_of
from fnaa.registry.proposals.circumstances import CHANGES
from fnaa.registry.proposals.deciding import Decision
from fnaa.registry.proposals.queue import Review
from fnaa.registry.proposals.workflow import DECIDING, TAKING_PART
from fnaa.store.proposals import STATES, Proposal, QueueFilter
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("queue", "Proposed changes, and deciding them")

_ONE = "/proposals/<int:number>"


class ProposalSchema(Schema):
    id = fields.Integer(required=True)
    state = one_of(STATES, required=True)
    kind = one_of(RESOURCES)
    action = fields.String()
    title = fields.String()
    author = fields.String()
    note = fields.String()
    record = fields.String(allow_none=True, **described("The record or relationship concerned."))
    baseRevision = fields.Integer(allow_none=True)
    revision = fields.Integer(**described("Counts the author's submissions."))
    reviewer = fields.String(allow_none=True)
    appraiser = fields.String(allow_none=True)
    created = fields.String()
    modified = fields.String()
    proposed = fields.Dict()
    differences = fields.List(fields.Nested(DifferenceSchema))
    conflicts = fields.List(fields.Dict())
    relations = fields.List(
        fields.Dict(), **described("What acceptance would load from a file, or publish by a merge.")
    )
    withheld = fields.String(
        allow_none=True, **described("Why it is not shown whole: private, or suppressed.")
    )
    changed = fields.String(
        allow_none=True,
        **described(f"If set, accepting needs the fingerprint. One of {', '.join(CHANGES)}."),
    )
    meanwhile = fields.List(
        fields.Nested(DifferenceSchema), **described("Edits since, where they bear on it.")
    )
    fingerprint = fields.String(allow_none=True, **described("Of all that a reviewer is shown."))
    batch = fields.Integer(allow_none=True)
    duplicates = texts(**described("Records that a new one may duplicate."))
    trail = fields.List(fields.Dict())
    actions = texts(**described("What the caller may do with it now."))


class QueueQuery(PageQuery):
    state = fields.List(one_of(STATES), load_default=list)
    kind = one_of(RESOURCES, load_default=None)
    author = fields.String(load_default=None)
    record = fields.String(load_default=None)
    maintainer = fields.String(
        load_default=None, **described("An institution that answers for it.")
    )
    institution = fields.String(load_default=None, **described("That of its author."))
    batch = fields.Integer(
        load_default=None, validate=between(0, 10**15), **described("An import.")
    )


class NoteSchema(Schema):
    note = fields.String(load_default=None)


class AmendmentSchema(NoteSchema):
    amended = Body(load_default=None, **described("A whole body, in place of the proposed one."))


class DecisionSchema(AmendmentSchema):
    elements = texts(load_default=None, **described("Accept only these of the differences."))
    resolutions = fields.Dict(
        fields.String(),
        one_of(["current", "proposed"]),
        load_default=dict,
        **described("A choice for each conflict."),
    )
    revision = fields.Integer(load_default=None, **described("Of the proposal, as it was read."))
    fingerprint = fields.String(load_default=None, **described("Of the proposal, as it was read."))


def _summary(proposal: Proposal) -> Document:
    same = (
        "id",
        "state",
        "action",
        "title",
        "author",
        "note",
        "revision",
        "reviewer",
        "appraiser",
        "created",
        "modified",
    )
    return {name: getattr(proposal, name) for name in same} | {
        "kind": proposal.resource,
        "record": identifier_of(proposal.subject) if proposal.subject else None,
        "batch": proposal.import_id,
        "baseRevision": proposal.base,
    }


def proposal_reply(review: Review, status: int = 200) -> Response:
    document = _summary(review.proposal) | {
        "proposed": Resource(review.proposal.resource, review.document),
        "differences": [*map(asdict, review.differences)],
        "conflicts": [*map(asdict, review.conflicts)],
        "relations": review.relations,
        "withheld": review.withheld,
        "changed": review.changed,
        "meanwhile": [*map(asdict, review.meanwhile)],
        "fingerprint": review.fingerprint,
        "duplicates": [match.record.identifier for match in review.duplicates],
        "trail": review.trail,
        "actions": review.actions,
    }
    location = rest_url("proposals", review.proposal.id) if status == 201 else None
    return reply("proposal", document, status, location)


def routes_for(resource: str) -> Routes:
    routes = Routes(f"{resource}Proposals", f"Proposing {resource}")
    many, one = f"/proposals/{resource}", f"/proposals/{resource}/<identifier>"
    options: Parameters = {"query": NoteQuery, "gives": ProposalSchema, "status": 201}
    create, update, remove = (
        PROPOSING[action].on(resource) for action in ("create", "update", "remove")
    )

    def propose(action: str, identifier: str | None, body: Document, query: Parameters) -> Response:
        proposals = registry().proposals
        return proposal_reply(
            proposals.propose(
                actor(), resource, action, identifier, body, query["note"], if_match()
            ),
            201,
        )

    @routes.operation(f"POST {many}", create, body=SCHEMAS[resource], **options)
    def propose_new(body: Document, query: Parameters) -> Response:
        """Propose a new one"""
        return propose("create", None, body, query)

    @routes.operation(f"PUT {one}", update, body=SCHEMAS[resource], **options)
    def propose_change(identifier: str | None, body: Document, query: Parameters) -> Response:
        """Propose a change, based on the body's revision or else the current one"""
        field = "identifier" if resource == RELATIONSHIPS else "authorityRecordIdentifier"
        return propose("update", target_of(body, field, identifier), body, query)

    @routes.operation(f"PUT {many}", update, body=SCHEMAS[resource], **options)
    def propose_identified_change(body: Document, query: Parameters) -> Response:
        """Propose a change to the one whose identifier is in the body"""
        return propose_change(None, body, query)

    @routes.operation(f"DELETE {one}", remove, **options)
    def propose_removal(identifier: str, query: Parameters) -> Response:
        """Propose a removal"""
        return propose("remove", identifier, {}, query)

    return routes


@blueprint.operation("GET /proposals", TAKING_PART, query=QueueQuery, gives=page_of(ProposalSchema))
def list_proposals(query: Parameters) -> Response:
    """Your own proposals and those that you may decide, latest first"""
    record, maintainer, institution = (
        (key_of(query[name]) or 0) if query[name] else None
        for name in ("record", "maintainer", "institution")
    )
    wanted = QueueFilter(
        tuple(query["state"]),
        query["kind"],
        query["author"],
        record,
        import_id=query["batch"],
        maintainer=maintainer,
        institution=institution,
    )
    page = registry().proposals.page(actor(), wanted, query["window"])
    return paged(page.total, [*map(_summary, page.items)], query["window"])


@blueprint.operation(f"GET {_ONE}", TAKING_PART, gives=ProposalSchema)
def read_proposal(number: int) -> Response:
    """A proposal, with its differences, conflicts and trail"""
    return proposal_reply(registry().proposals.get(actor(), number))


@blueprint.operation(f"POST {_ONE}/accept", DECIDING, body=DecisionSchema, gives=ProposalSchema)
def accept(number: int, body: Document) -> Response:
    """Accept all of it, some elements, or an amended body"""
    return proposal_reply(registry().proposals.accept(actor(), number, Decision(**body)))


@blueprint.operation(
    f"POST {_ONE}/resubmit", TAKING_PART, body=AmendmentSchema, gives=ProposalSchema
)
def resubmit(number: int, body: Document) -> Response:
    """Submit a returned proposal again, amended or not"""
    return proposal_reply(
        registry().proposals.resubmit(actor(), number, body["amended"], body["note"])
    )


def _declare_step(
    path: str, action: str, needs: list[str], summary: str, status: int = 200
) -> None:
    def step(number: int, body: Document, query: Parameters) -> Response:
        review = registry().proposals.step(actor(), number, action, body["note"] or query["note"])
        return proposal_reply(review, status)

    step.__name__, step.__doc__ = action, summary
    blueprint.operation(
        f"POST {_ONE}/{path}",
        needs,
        body=NoteSchema,
        query=NoteQuery,
        gives=ProposalSchema,
        status=status,
    )(step)


_declare_step("take", "take", DECIDING, "Take it for review, so that nobody else decides it")
_declare_step("release", "release", DECIDING, "Put it back in the queue")
_declare_step("return", "return", DECIDING, "Send it back to its author, with a note")
_declare_step("reject", "reject", DECIDING, "Reject it, with a note")
_declare_step("withdraw", "withdraw", TAKING_PART, "Withdraw your own proposal")
_declare_step("comments", "comment", TAKING_PART, "Add a note to its trail", 201)

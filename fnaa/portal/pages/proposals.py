"""The queue, reviewing a proposal, and amending one that was returned."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Forbidden, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.changes import with_values
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import KINDS, RESOURCES
from fnaa.model.omissions import spelled_out
from fnaa.model.relationships import ENDS, other_end
from fnaa.portal import record_form
from fnaa.portal.languages import _
from fnaa.portal.pages import editing, linking
from fnaa.portal.routing import Pages, asked, asked_key, done, typed, window
from fnaa.registry.history import viewer_of
from fnaa.registry.permissions import Permission
from fnaa.registry.proposals.deciding import Decision
from fnaa.registry.proposals.queue import Review
from fnaa.registry.proposals.workflow import TAKING_PART
from fnaa.store.proposals import OPEN_STATES, STATES, WAITING_STATES, QueueFilter
from fnaa.web.context import actor, registry

pages = Pages("proposals")

_STEPS = ("take", "release", "return", "reject", "withdraw", "comment")
_SEVERAL_STATES = {"waiting": WAITING_STATES, "open": OPEN_STATES}


@pages.page("GET /proposals", TAKING_PART)
def queue() -> ResponseReturnValue:
    mine = "mine" in request.args
    state = request.args.get("state", "" if mine else "waiting")
    wanted = QueueFilter(
        _SEVERAL_STATES.get(state, (state,) * (state in STATES)),
        asked("kind") or None,
        actor().name if mine else asked("author") or None,
        asked_key("record"),
        import_id=max(request.args.get("batch", 0, int), 0) or None,
        maintainer=asked_key("maintainer"),
        institution=asked_key("institution"),
    )
    page = registry().proposals.page(actor(), wanted, window())
    return render_template(
        "proposals.html",
        page=page,
        window=window(),
        mine=mine,
        state=state,
        states=STATES,
        resources=RESOURCES,
        institution_name=_institution_name,
    )


def _institution_name(identifier: str) -> str:
    found = registry().institutions.seen(actor(), key_of(identifier))
    return found.name if found else identifier[:40]


@pages.page("GET POST /proposals/<int:number>", TAKING_PART)
def show(number: int) -> ResponseReturnValue:
    proposals, action = registry().proposals, typed("action")
    review, problem = proposals.get(actor(), number), None
    document = _as_amended(review) if request.method == "POST" else review.document
    try:
        if action == "accept":
            proposals.accept(actor(), number, _decision(review, document))
        elif action == "resubmit":
            proposals.resubmit(actor(), number, None, typed("note"))
        elif action in _STEPS:
            proposals.step(actor(), number, action, typed("note"))
        if action and "add" not in request.form:
            return done(_("Done."), ".show", number=number)
    except (*editing.REFUSALS, Forbidden) as refusal:
        problem = refusal
    kind = KINDS.get(review.proposal.resource)
    page = render_template(
        "proposal.html",
        review=review,
        kind=kind,
        elements=dict(kind.leaves(internal=True)) if kind else {},
        document=document,
        rows=lambda path: record_form.rows(path, document, review.document),
        conflicts={clash.element: clash for clash in review.conflicts},
        types=registry().relationship_types.all(actor()) if _names_types(review) else {},
        sees_batch=_sees_import(review.proposal.import_id),
        problem=problem,
    )
    return page, problem.status if problem else 200


def _sees_import(number: int | None) -> bool:
    """A harvest that loads also proposes, to people who may not read its report."""
    try:
        return bool(number and registry().uploads.get(actor(), number))
    except (Forbidden, NotFound):
        return False


def _names_types(review: Review) -> bool:
    return bool(review.relations) and actor().may(Permission.READ_TYPES)


def _choice(element: str) -> str:
    return request.form.get(f"choice:{element}", "accept")


def _as_amended(review: Review) -> Document:
    """The proposed document, with what the reviewer typed for the elements they amend."""
    kind = KINDS.get(review.proposal.resource)
    elements = dict(kind.leaves(internal=True)) if kind else {}
    amended = [
        d.element
        for d in review.differences
        if _choice(d.element) == "amend" or typed("add") == d.element
    ]
    values = (
        (
            path,
            record_form.value_from(request.form, path, elements[path], review.document)
            if path in elements
            else typed(path) or None,
        )
        for path in amended
    )
    return with_values(review.document, values)


def _decision(review: Review, document: Document) -> Decision:
    refused = [d for d in review.differences if _choice(d.element) == "refuse"]
    if refused and len(refused) == len(review.differences):
        raise Invalid.at("elements", Message("expected some of them"))
    document = with_values(document, ((d.element, d.before) for d in refused))
    if review.proposal.resource in KINDS and refused:
        # A new record whose publication is refused has no earlier value to go back to.
        document.setdefault("publicEntity", False)
    # Only conflicts that the page showed count as seen, and only if the record has stood still.
    still = review.subject and review.subject.revision == request.form.get("seen", type=int)
    is_amended = document != review.document
    return Decision(
        typed("note"),
        amended=spelled_out(review.proposal.resource, document) if is_amended else None,
        resolutions={clash.element: "proposed" for clash in review.conflicts} if still else {},
        revision=request.form.get("revision", type=int),
        fingerprint=typed("fingerprint") or None,
    )


@pages.page("GET POST /proposals/<int:number>/amend", TAKING_PART)
def amend(number: int) -> ResponseReturnValue:
    review = registry().proposals.get(actor(), number)
    if "resubmit" not in review.actions or review.proposal.action not in ("create", "update"):
        raise NotFound(Message("There is nothing to amend."))
    original, kind = review.document, KINDS.get(review.proposal.resource)
    if review.withheld:
        if not review.subject:
            raise NotFound(Message("There is nothing to amend."))
        original = viewer_of(actor(), review.subject).shown(
            review.proposal.resource, review.subject.document
        )
    near = next((end for end in ENDS if end in original), "")
    type_ = None if kind else registry().relationship_types.get(actor(), original["type"])
    document, problem = original, None
    try:
        if request.method == "POST" and kind:
            document = record_form.from_form(kind, request.form, original)
        elif request.method == "POST" and type_:
            document = linking.body_from_form(type_, original, other_end(near))
        if editing.is_submitted() and "find" not in request.form:
            registry().proposals.resubmit(actor(), number, document, typed("note"))
            return done(_("Your proposal was submitted again."), ".show", number=number)
    except editing.REFUSALS as refusal:
        problem = refusal
    if kind:
        return editing.show_form(kind, document, original, problem, action="amend", review=review)
    assert type_
    record = registry().records.get(actor(), None, original[near])
    return linking.show_form(record, type_, near, original, problem, action="amend")

"""The two versions that a proposal sets side by side."""

from dataclasses import dataclass

from sqlalchemy import Connection

from fnaa.model.absorbing import change_as_absorbed
from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS
from fnaa.model.omissions import filled_in
from fnaa.registry.history import Subject
from fnaa.store import proposals, records, revisions
from fnaa.store.proposals import Proposal


@dataclass(frozen=True)
class Comparison:
    """`proposed` in place of `base`, which is revision `number` of the subject with this `key`."""

    key: int | None
    number: int | None
    base: Document
    proposed: Document
    is_appraised: bool = False

    def follows_merge_to(self, subject: Subject | None) -> bool:
        return subject is not None and self.key not in (None, subject.key)

    def landing_on(self, subject: Subject | None) -> tuple[Document, Document]:
        """Both versions as the subject takes them: a survivor keeps its name and visibility."""
        if subject and self.follows_merge_to(subject):
            return change_as_absorbed(self.base, self.proposed, subject.document)
        return self.base, self.proposed


def comparison_of(connection: Connection, proposal: Proposal) -> Comparison:
    """The appraiser's while that holds, or else the author's."""
    key, number, proposed = proposal.subject, proposal.base, proposal.document
    is_appraised = False
    if proposal.appraised is not None:
        appraised_key = _appraised_key(connection, proposal)
        if appraised_key or not proposal.appraised_base:
            key, number, proposed = appraised_key, proposal.appraised_base, proposal.appraised
            is_appraised = True
    base = (revisions.document(connection, key, number) if key and number else None) or {}
    proposed = filled_in(proposal.resource, proposed, base)
    return Comparison(key if number else None, number, base, proposed, is_appraised)


def _appraised_key(connection: Connection, proposal: Proposal) -> int | None:
    """The subject, or its survivor at the time of the appraisal. None if unmerged since."""
    key = proposal.subject
    if proposal.resource not in KINDS:
        return key
    at = proposals.last_time(connection, proposal.id, "appraise")
    while key and (then := revisions.as_of(connection, key, at)) and then.action == "merged":
        record = records.get(connection, key)
        key = record.merged_into if record and record.revision == then.number else None
    return key


def drawn_up(connection: Connection, proposal: Proposal) -> str:
    """When it was last submitted or appraised."""
    steps = ("submit", "resubmit", *["appraise"] * (proposal.appraised is not None))
    return proposals.last_time(connection, proposal.id, *steps)

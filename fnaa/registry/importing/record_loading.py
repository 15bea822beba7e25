"""A released name, which forwards to `planning.records` and `applying`."""

from sqlalchemy import Connection

from fnaa.registry.importing.candidates import Candidate, Identity
from fnaa.registry.importing.planning.records import plan_records
from fnaa.registry.importing.run import Run, Seen
from fnaa.registry.importing.steps import Steps
from fnaa.store.records import Record


class RecordLoader:
    def __init__(self, connection: Connection, run: Run) -> None:
        self.connection, self.run = connection, run
        self.met: dict[Identity, Seen] = {}

    def load(self, candidates: list[Candidate]) -> tuple[list[Candidate], list[Record]]:
        """Returns the candidates whose relations are to be loaded, and the records written."""
        saved = Steps(self.connection, self.run).take(plan_records, candidates)
        taken = [candidate for candidate in candidates if candidate.is_taken]
        self.met |= {candidate.identity: candidate.seen for candidate in taken}
        return [] if self.run.proposing else taken, saved

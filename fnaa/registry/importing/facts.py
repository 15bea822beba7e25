"""Released names, which forward to `planning.relationships`."""

from collections import Counter

from sqlalchemy import Connection

from fnaa.model.elements import Document
from fnaa.registry.importing.planning.relationships import RelationshipPlanner
from fnaa.registry.importing.planning.relationships import named_end as named_end
from fnaa.registry.importing.planning.relationships import record_named as record_named
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.steps import Steps
from fnaa.store import relationships
from fnaa.store.relationships import Relationship


class FactLoader(RelationshipPlanner):
    def __init__(self, connection: Connection, run: Run) -> None:
        super().__init__(connection, run)
        self.steps = Steps(connection, run)
        self.made: Counter[str] = self.steps.made

    def look_again(self) -> None:
        """A planner does not notice what is written after it has read."""
        super().__init__(self.connection, self.run)

    def save(
        self, action: str, before: Relationship, document: Document, state: str = "live"
    ) -> Relationship:
        saved = relationships.save(
            self.connection, action, before, document, self.run.credit, state
        )
        self.look_again()
        return saved

"""A released name, which forwards to `planning.standing_relationships`."""

from fnaa.formats.reading import SourceRelationship
from fnaa.registry.importing.facts import FactLoader
from fnaa.registry.importing.planning.standing_relationships import plan_standing
from fnaa.registry.importing.report import Outcome


class StandingRelationships(FactLoader):
    def load(self, source: SourceRelationship, outcome: Outcome) -> None:
        self.steps.take_one(plan_standing, source, outcome)
        self.look_again()

"""A released name, which forwards to `steps`."""

from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.facts import FactLoader


class StatedRelations(FactLoader):
    def load(self, candidates: list[Candidate]) -> None:
        self.steps.load_relations(candidates)
        self.look_again()

"""The first release's classes and functions for importing still load what they are given."""

import pytest

from fnaa.errors import Invalid
from fnaa.formats.reading import ReadOptions, Reference, SourceRelationship, SourceType, Supplement
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.registry.importing.candidates import Candidate, prepared_items
from fnaa.registry.importing.facts import FactLoader
from fnaa.registry.importing.outlines import records_for_outlines
from fnaa.registry.importing.record_loading import RecordLoader
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.standing_relationships import StandingRelationships
from fnaa.registry.importing.stated_relations import StatedRelations
from fnaa.registry.importing.supplements import load_supplement, load_type
from fnaa.registry.permissions import OPERATOR
from fnaa.store.revisions import Credit
from tests.clients import entries
from tests.imports import eac, source

FONDS = (
    '<resourceRelation resourceRelationType="creatorOf"><relationEntry>Fundo</relationEntry>'
    "</resourceRelation>"
)


def test_they_load_within_the_caller_s_transaction(registry, editor):
    files = [source(eac(1, "Mesa", relations=FONDS)), source(eac(2, "Junta"))]
    candidates = [
        c for c in prepared_items(files, ReadOptions(), False) if isinstance(c, Candidate)
    ]
    run, outcomes = Run(OPERATOR, Credit("script", import_id=0)), [Outcome("", n) for n in range(3)]
    type_ = DEFAULT_TYPES["isSuccessorOf"].to_document() | {"name": "follows"}
    names = Supplement(PRODUCING_ENTITIES, Reference(name="Mesa"), "otherFormsOfName", entries("M"))
    with registry.database.writing() as connection:
        loaded, saved = RecordLoader(connection, run).load(candidates)
        stated = [(loaded[0], loaded[0].source.relations[0])]
        [fonds] = records_for_outlines(FactLoader(connection, run), stated)
        (relations := StatedRelations(connection, run)).load(loaded)
        load_type(connection, run, SourceType(type_), outcomes[0])
        load_supplement(connection, run, names, outcomes[1])
        standing, mesa = StandingRelationships(connection, run), Reference("fnaa:p:1")
        standing.load(SourceRelationship("follows", mesa, Reference("fnaa:p:2")), outcomes[2])
        with pytest.raises(Invalid, match="itself"):
            standing.load(SourceRelationship("follows", mesa, mesa), Outcome("", None))
    assert [record.name for record in (*saved, fonds)] == ["Mesa", "Junta", "Fundo"]
    assert [outcome.result for outcome in outcomes] == ["created", "updated", "created"]
    assert (relations.made, editor.get("relationships").json["total"]) == ({"relationships": 1}, 2)

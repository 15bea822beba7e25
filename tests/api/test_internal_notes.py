"""Internal notes are for editors and reviewers, and survive everybody else."""

import pytest

from fnaa.model.kinds import KINDS
from tests.clients import ENTITIES, entries, record

NOTE = entries("Herdeiros contestam")


@pytest.mark.parametrize("kind", KINDS)
def test_only_editors_and_reviewers_read_them(kind, editor, reviewer, contributor, visitor):
    identifier = editor.create("Mesa", kind, internalNotes=NOTE)
    for client in (editor, reviewer):
        assert client.read(identifier)["internalNotes"] == NOTE
    for client in (visitor, contributor):
        for address in (kind, f"{kind}/{identifier}", f"{kind}/{identifier}/revisions/1"):
            assert "Herdeiros" not in client.get(address).text
        assert client.names(q="herdeiros") == []


@pytest.mark.parametrize(
    ("member", "left"),
    [({}, NOTE), ({"internalNotes": None}, None), ({"internalNotes": []}, None)],
)
def test_a_body_that_omits_them_keeps_them(editor, member, left):
    identifier = editor.create("Mesa", internalNotes=NOTE)
    saved = editor.put(f"{ENTITIES}/{identifier}", record("Junta") | member).json
    assert saved.get("internalNotes") == left


@pytest.mark.parametrize("sent", [None, [], entries("Ver o testamento")])
def test_whoever_cannot_see_them_can_only_add(editor, contributor, reviewer, sent):
    identifier = editor.create("Mesa", internalNotes=NOTE)
    body = record("Junta", internalNotes=sent)
    proposal = contributor.put(f"proposals/{ENTITIES}/{identifier}", body, 201)
    assert "internalNotes" not in proposal.text
    reviewer.post("proposals/1/accept")
    assert editor.read(identifier)["internalNotes"] == NOTE + (sent or [])

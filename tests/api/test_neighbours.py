"""What an archive does with its own rights must not reach the others."""

import pytest

from tests.clients import ENTITIES


@pytest.mark.parametrize("town", ["braga", "faro"])
def test_an_institution_in_use_is_not_removed_by_its_maintainer(request, admin, braga, town):
    institution = request.getfixturevalue(town).identifier
    admin.change(institution, maintainer=braga.identifier)
    refusal = braga.editor.delete(f"{ENTITIES}/{institution}", 403)
    assert "is an institution with records or people" in refusal.json["detail"]
    braga.editor.delete(f"{ENTITIES}/{braga.editor.create('Mesa')}")
    admin.delete(f"{ENTITIES}/{institution}")

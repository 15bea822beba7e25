"""What an import knew of an end with no record outlasts an edit."""

import pytest

from fnaa.model.relationships import validate_relationship
from fnaa.store import relationships

BODY = {"type": "isAssociatedWith", "domain": "fnaa:p:1", "rangeName": "Sá, Ana"}
STORED = BODY | {"rangeEntityType": "person", "attributes": {}}


@pytest.mark.parametrize(
    ("body", "sort"),
    [
        (BODY | {"attributes": {"description": "Sócia"}}, "person"),
        (STORED, "person"),  # As when it is restored.
        (BODY | {"rangeName": "Casa Pia"}, None),
        (BODY | {"range": "fnaa:p:2"}, None),
    ],
)
def test_its_entity_type_stays_while_it_is_the_same_end(registry, body, sort):
    with registry.database.reading() as connection:
        type_ = relationships.types(connection)[BODY["type"]]
    assert validate_relationship(type_, body, STORED).get("rangeEntityType") == sort

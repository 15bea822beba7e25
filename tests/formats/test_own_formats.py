"""What our own XML and JSON carry."""

import pytest
from lxml import etree

from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import PRODUCING_ENTITIES
from tests.clients import record
from tests.formats.test_oai_replies import read
from tests.formats.test_writers import described
from tests.machine import ROOT
from tests.standards import schema


@pytest.mark.parametrize("name", ["xml", "json"])
def test_our_own_formats_carry_how_a_name_files(name):
    names = [{"value": "O Século", "filesAs": "Século"}]
    one = described(PRODUCING_ENTITIES, {"authorizedFormsOfName": names}, with_links=False)
    assert read(FORMATS[name].write(one))[0].document["authorizedFormsOfName"] == names


def test_our_schema_allows_days_before_the_common_era():
    body = record("Roma", datesOfExistence="44 BC – 1 BC")
    text = FORMATS["xml"].write(described(PRODUCING_ENTITIES, body, with_links=False))
    valid = schema(ROOT / "schemas/ardi.xsd").validate
    assert ("0000-12-31" in text, valid(etree.fromstring(text))) == (True, True)
    assert not valid(etree.fromstring(text.replace("0000-12-31", "ontem")))

"""Real authority files."""

import re
from collections import Counter

import pytest
import sruthi
from lxml import etree

from fnaa.formats.ardi.schema import xsd
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationships import END_FIELDS
from tests.clients import ENTITIES, xml
from tests.imports import load_paths, results

BETWEEN_ENTITIES = [name for name, t in DEFAULT_TYPES.items() if t.range_kind == ENTITIES]


def test_the_national_archives_of_france(shared, registry, visitor, server):
    folders = sorted(shared.glob("corpus/anf-eac-*"))
    assert Counter(results(load_paths(registry, *folders))) == {"created": 1221}
    assert Counter(results(load_paths(registry, *folders))) == {"unchanged": 1221}

    hits = sruthi.searchretrieve(
        f"{server}/core/rest/{ENTITIES}/search", "cql.allRecords = 1", maximum_records=200
    )
    assert len({re.search(r"fnaa:p:\d+", str(hit))[0] for hit in hits}) == hits.count == 1221

    schema, facts = etree.XMLSchema(etree.fromstring(xsd())), Counter()
    for resource in ("records", "relationships"):
        address = f"{resource}?maximumRecords=1000"
        while address:
            schema.assertValid(page := xml(visitor.get(address, accept="xml")))
            address = page.findtext("next")
            for link in page.iter("relationships"):
                ends = tuple(link.findtext(name) for name in END_FIELDS)
                dates = link.xpath("string(attributes/entry[key='dates']/value)")
                role = link.xpath("string(attributes/entry[key='role']/value)")
                facts[link.findtext("type"), ends, dates, role] += 1
    # Of the 3,647 relations between entities, all but 763 are stated by both records.
    assert sum(type_ in BETWEEN_ENTITIES for type_, *_ in facts) == 763 + (3647 - 763) // 2
    assert max(facts.values()) == 1


@pytest.mark.parametrize("corpus", ["saa-eac-2010", "snac-eac", "ehri-eac"])
def test_files_that_fail_their_schema_load(shared, registry, corpus):
    folder = shared / "corpus" / corpus
    outcomes = load_paths(registry, folder)
    assert [(o.file, o.reason) for o in outcomes if o.result == "refused"] == []
    assert len(outcomes) >= len(list(folder.glob("*.xml")))
    assert set(results(load_paths(registry, folder))) == {"unchanged"}

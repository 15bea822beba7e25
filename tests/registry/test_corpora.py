"""Real authority files."""

import re
from collections import Counter
from pathlib import Path

import pytest
import sruthi
from lxml import etree

from fnaa.formats.ardi.schema import xsd
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationships import END_FIELDS
from tests.clients import ENTITIES, xml
from tests.imports import load_paths, results
from tests.standards import assert_valid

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


@pytest.mark.long
def test_the_lista_consolidada(shared, registry, visitor):
    outcomes = load_paths(registry, shared / "corpus/pt-clav")
    totals = [visitor.get(k).json["total"] for k in ("functions", ENTITIES, "externalResources")]
    # Six of the 650 entities are empty rows. There are 68 types of entity.
    assert totals == [1102, 650 - 6 + 68, 1701]
    assert Counter(results(outcomes))["refused"] == 0
    assert visitor.get("functions/tree").json["total"] == 19
    assert visitor.get("relationships", type="performs").json["total"] > 9_600
    assert set(results(load_paths(registry, shared / "corpus/pt-clav"))) == {"unchanged", "skipped"}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.long
def test_the_notaries_finding_aids(shared, registry, editor, step):
    known = {}
    aids = sorted(shared.glob("corpus/anf-ead-notaries/*.xml"))
    for paths in [aids, sorted(shared.glob("corpus/anf-eac-*"))][::step]:
        outcomes = load_paths(registry, *paths)
        assert "refused" not in results(outcomes)
        assert len(outcomes) == (15_302 if paths is aids else 1221)
        known |= {Path(o.file).stem: o.identifier for o in outcomes}
    joined = 0
    for path in aids:
        aid = etree.parse(path)
        [top] = editor.get("externalResources", query=f"identifier = {path.stem}").json["records"]
        exported = editor.get(f"/id/{top['authorityRecordIdentifier']}", format="ead")
        assert_valid(shared, "ead", exported.data)
        ours = [xml(exported).find("{*}archdesc"), *xml(exported).iter("{*}c")]
        for stated, stored in zip(aid.iter("archdesc", "c"), ours, strict=True):
            creators = stored.xpath("*/*[local-name() = 'origination']/*/@authfilenumber")
            for code in stated.xpath("did/origination/*/@authfilenumber"):
                joined += any(link.endswith(f"/id/{known.get(code)}") for link in creators)
    assert joined == 1480


def test_archivematica_s_samples(shared, registry, visitor):
    outcomes = load_paths(registry, shared / "corpus/archivematica-mets")
    assert Counter(results(outcomes)) == {"created": 4 + 9, "skipped": 1}
    assert visitor.names("identifier = 48accdf3-e425-4874-aad3-67ade019a214") == ["csv"]
    assert visitor.names(q="MARBLES.TGA") == ["Pretty marbles"]

"""The exports of REPOX, whose records have attributes in place of a header."""

import pytest

from fnaa.formats.reading import Deletion, Refused
from tests.formats.test_oai_replies import METADATA, read
from tests.formats.test_replies import DC
from tests.imports import load

FORMATS = {**METADATA, "dc": (DC, 1)}


def record(identifier, metadata="", deleted=False):
    mark = ' deleted="true"' * deleted
    return f'<r:record id="{identifier}"{mark}><r:metadata>{metadata}</r:metadata></r:record>'


def export(*records):
    inner = "\n".join(records)
    return f'<r:exportedRecords xmlns:r="http://repox.ist.utl.pt">{inner}</r:exportedRecords>'


@pytest.mark.parametrize("name", FORMATS)
def test_each_record_is_read_deleted_or_refused(name):
    metadata, count = FORMATS[name]
    *items, empty = read(
        export(
            record("a", deleted=True),
            record("b", metadata),
            record("c", metadata, deleted=True),
            record("d"),
        )
    )
    assert [item.envelope for item in items] == ["a", *"b" * count, "c"]
    assert (items[0], items[-1].envelope, type(items[-1])) == (Deletion("a", 1), "c", Deletion)
    assert isinstance(empty, Refused)


def test_a_later_export_withdraws_the_record(registry, visitor):
    load(registry, export(record("urn:adx:1", DC)))
    assert visitor.get("externalResources").json["total"] == 1
    load(registry, export(record("urn:adx:1", deleted=True)))
    assert visitor.get("externalResources").json["total"] == 0

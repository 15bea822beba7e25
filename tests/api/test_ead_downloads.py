"""A finding aid too large to hold is written, and sent, in pieces."""

from dataclasses import replace

import pytest

from fnaa.api import representations
from fnaa.errors import Malformed
from fnaa.formats.writers import FORMATS
from fnaa.formats.writing import Site
from fnaa.registry.exporting import Export
from fnaa.registry.permissions import OPERATOR
from tests.holdings import NOTARY
from tests.imports import load

UNIT = "externalResources/fnaa:e:1"


def test_a_download_that_waits_on_disk_is_the_same(registry, visitor, monkeypatch):
    load(registry, NOTARY)
    small = visitor.get(UNIT, format="ead")
    monkeypatch.setattr(representations, "_MOST_IN_MEMORY", 100)
    monkeypatch.setattr(representations, "_BLOCK", 64)
    with visitor.get(UNIT, format="ead") as large:
        assert large.data == small.data
        for name in ("ETag", "Content-Length", "Content-Type", "Vary"):
            assert large.headers[name] == small.headers[name]
    visitor.get(UNIT, 304, headers={"If-None-Match": small.headers["ETag"]}, format="ead").close()


@pytest.mark.parametrize("problem", [Malformed("No."), OSError("No room.")])
def test_an_export_that_breaks_off_leaves_the_earlier_file(
    registry, tmp_path, monkeypatch, problem
):
    def export():
        run = Export(OPERATOR, registry.database, Site("FNAA", ""), on_refusal=[].append)
        run.to_folder(tmp_path / "out", "ead")
        return run.written

    def broken(_):
        yield "<ead>"
        raise problem

    load(registry, NOTARY)
    assert export() == 1
    monkeypatch.setitem(FORMATS, "ead", replace(FORMATS["ead"], stream=broken))
    if isinstance(problem, OSError):
        with pytest.raises(OSError, match="room"):
            export()
    else:
        assert export() == 0
    [file] = (tmp_path / "out").iterdir()
    assert file.read_text().endswith("</dsc></archdesc></ead>")

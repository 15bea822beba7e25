"""A library's reason for refusing a file is told in the reader's language."""

import pytest

from fnaa.messages import in_language
from tests.imports import load_paths


@pytest.mark.parametrize("name", ["cut.xlsx", "cut.zip"])
def test_no_english_is_left_in_the_portuguese(registry, tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04" + bytes(40))
    [outcome] = load_paths(registry, tmp_path / name)
    assert outcome.result == "refused"
    assert "zip file" not in in_language(outcome.reason, "pt")

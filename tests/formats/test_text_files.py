import pytest

from fnaa.formats import readers
from tests.clients import name_of
from tests.imports import eac, source

NAME = "Câmara de Évora – “nova”"
DECLARED = '<?xml version="1.0" encoding="{}"?>\n'


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("", "utf-8-sig"),
        ("\n\n" + DECLARED.format("UTF-8"), "utf-8"),
        (DECLARED.format("UTF-8"), "utf-16"),
        (DECLARED.format("UTF-16"), "utf-8"),
        ("", "utf-16-be"),
        (DECLARED.format("ISO-8859-1"), "cp1252"),
        (DECLARED.format("macintosh"), "mac-roman"),
        (f"<!--{' ' * 70_000}-->", "cp1252"),
    ],
    ids=lambda value: value[:45],
)
def test_encodings(head, encoding):
    [record] = readers.read(source((head + eac("1", NAME)).encode(encoding)))
    assert name_of(record.document) == NAME


def test_a_guess_is_reported_and_a_mixture_refused():
    [record] = readers.read(source(eac("1", NAME).encode("cp1252")))
    assert "Windows-1252" in record.warnings[-1]
    [refusal] = readers.read(source(eac("1", "? é").encode().replace(b"?", b"\xeb")))
    assert (refusal.line, "0xEB" in refusal.reason) == (5, True)

"""A link that a browser takes, but a schema does not, still works in an export."""

import pytest
from lxml import etree

from fnaa.formats.xml_values import as_uri

ANY_URI = etree.XMLSchema(
    etree.XML(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="a" type="anyURI"/></schema>'
    )
)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("https://example.org/guia do fundo.pdf", "https://example.org/guia%20do%20fundo.pdf"),
        ("https://example.org/?f[tipo]=a%20b", "https://example.org/?f%5Btipo%5D=a%20b"),
        ("http://example.org:81/100%#a#b", "http://example.org:81/100%25#a%23b"),
        ("HTTP://example.org/a", "HTTP://example.org/a"),
        ("ftp://example.org/a", "ftp://example.org/a"),
        ("Cota: 1/2", "Cota%3A 1%2F2"),
    ],
)
def test_only_what_breaks_it_is_encoded(typed, written):
    node = etree.Element("a")
    node.text = as_uri(typed)
    assert node.text == written
    ANY_URI.assertValid(node)

"""The official schemas."""

from functools import cache

from lxml import etree

SCHEMAS = {
    "eac-cpf": "eac-cpf-2010/cpf.xsd",
    "eac-cpf-2": "eac-cpf-2.0/eac.xsd",
    "eac-cpf-3": "eac-cpf-3/eac.xsd",
    "eac-f": "eac-f-1/eaf.xsd",
    "eag": "eag-2012/eag_2012.xsd",
    "ead": "ead-2002/ead.xsd",
    "marcxml": "marcxml/MARC21slim.xsd",
    "dc": "sru-1.2/dc-schema.xsd",
}


@cache
def schema(path):
    return etree.XMLSchema(file=str(path))


def assert_valid(shared, format_name, text):
    root = etree.fromstring(text if isinstance(text, bytes) else text.encode())
    validator = schema(shared / "standards" / SCHEMAS[format_name])
    assert validator.validate(root), (format_name, str(validator.error_log)[:500])

"""What a library says of a broken file is said in the reader's language too."""

import errno
import io
import zipfile

import pytest

from fnaa.formats import readers
from fnaa.messages import in_language
from fnaa.messages.causes import cause_of
from tests.imports import source


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<ead>\n<a></b></ead>", "<a>, da linha 2, é fechado por </b> (coluna 8)"),
        ("<ead><a>", "o texto acaba sem fechar <a>"),
        ("<ead><a", "falta o >"),
        ("<ead x=1/>", "falta a um atributo"),
        ("<ead x/>", "falta a um atributo"),
        ('<ead x="1"y="2"/>', "falta a um atributo"),
        ('<ead x="1" x="2"/>', "o atributo x está repetido"),
        ('<ead x="<"/>', "&lt;"),
        ("<ead>a < b</ead>", "&lt;"),
        ("<ead>a & b</ead>", "&amp;"),
        ("<ead>?a=1&b=2</ead>", "&amp;"),
        ("<ead>\x01</ead>", "não admite"),
        ("<ead>&#1;</ead>", "não admite"),
        ('<ead x="\x01"/>', "não admite"),
        ("<ead><x:a/></ead>", "prefixo de espaço de nomes x"),
        ("<ead/><ead/>", "depois do elemento raiz"),
        ('<ead><?xml version="1.0"?></ead>', "fora do início"),
        ("<ead><!-- a -- b --></ead>", "contém --"),
        ("<ead><!-- a", "por fechar"),
        ("<ead><![CDATA[a", "por fechar"),
        ("<ead>]]></ead>", "não termina"),
        ("<!DOCTYPE ead [<!ENTITY a b>]><ead/>", "fora do lugar"),
        ('{"a":,}', "falta um valor"),
        ('{"a" 1}', "falta ':'"),
        ('{"a": 1,}', "vírgula"),
        ('{"a": "b', "aspas por fechar"),
        ('{"a": "C:\\dados"}', "barra invertida"),
    ],
)
def test_a_broken_file(text, cause):
    *_, refused = readers.read(source(text))
    assert cause in in_language(refused.reason, "pt")


def test_the_system_and_zip_archives():
    assert in_language(cause_of(OSError(errno.EACCES, "Denied")), "pt") == "não há permissão"
    with pytest.raises(zipfile.BadZipFile) as raised:
        zipfile.ZipFile(io.BytesIO(b"x"))
    assert "truncado" in in_language(cause_of(raised.value), "pt")


def test_an_unknown_cause_is_not_lost():
    assert in_language(cause_of(ValueError("Out of cheese")), "pt") == "Out of cheese"

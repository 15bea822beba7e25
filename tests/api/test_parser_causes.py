"""What a parser or a search says of bad text reaches the reader in their language."""

import orjson
import pytest
from lxml import etree

from fnaa.messages import in_language
from fnaa.messages.parsers import cause_of
from tests.clients import xml

PT = {"Accept-Language": "pt"}


@pytest.mark.parametrize(
    ("parse", "text", "said"),
    [
        (etree.fromstring, "<a><b></a>", "<b>, da linha 1, é fechado por </a>, linha 1, coluna"),
        (etree.fromstring, "<a>", "o texto acaba dentro de <a>, da linha 1"),
        (etree.fromstring, "<a>Sá & Filhos</a>", "um & tem de ser escrito &amp;"),
        (etree.fromstring, "<a>&nbsp;</a>", "a entidade &nbsp; não está definida"),
        (etree.fromstring, "<a>\x1b</a>", "há um carácter de controlo"),
        (etree.fromstring, "<m:a/>", "o prefixo m não tem espaço de nomes"),
        (etree.fromstring, "<a/><a/>", "há mais texto depois do fim"),
        (orjson.loads, '{"a', "o texto acaba antes do esperado, linha 1, coluna 4"),
    ],
)
def test_a_parser_s_cause(parse, text, said):
    with pytest.raises((SyntaxError, ValueError)) as raised:
        parse(text)
    error = raised.value
    cause = cause_of(error.msg if isinstance(error, SyntaxError) else error)
    assert in_language(cause, "pt").startswith(said)


def test_an_unknown_cause_is_not_lost():
    assert in_language(cause_of("Odd, line 2, column 3"), "pt") == "Odd, linha 2, coluna 3"


@pytest.mark.parametrize(
    ("query", "said"),
    [("date < ontem", "ontem não é uma data"), ("(a", "há um parêntese por fechar")],
)
def test_an_sru_diagnostic(editor, query, said):
    reply = editor.get("search", query=query, headers=PT)
    assert xml(reply).findtext(".//{*}details") == said
    assert "Accept-Language" in reply.headers["Vary"]
    assert xml(editor.get("search", query=query)).findtext(".//{*}details") != said

"""What a search says of a bad query reaches the reader in their language."""

import pytest

from tests.clients import xml

PT = {"Accept-Language": "pt"}


@pytest.mark.parametrize(
    ("query", "said"),
    [("date < ontem", "ontem não é uma data"), ("(a", "há um parêntese por fechar")],
)
def test_an_sru_diagnostic(editor, query, said):
    reply = editor.get("search", query=query, headers=PT)
    assert xml(reply).findtext(".//{*}details") == said
    assert "Accept-Language" in reply.headers["Vary"]
    assert xml(editor.get("search", query=query)).findtext(".//{*}details") != said


@pytest.mark.parametrize(
    ("body", "type_", "said"),
    [
        ("<a>&nbsp;</a>", "xml", "a entidade XML &nbsp; não está declarada"),
        ('{"a', "json", "está truncado (coluna 4)"),
        ('{"a": 1} 2', "json", "fora do lugar"),
        ('{"a": "\x1b"}', "json", "fora do lugar"),
    ],
)
def test_a_request_s_body(editor, body, type_, said):
    headers = PT | {"Content-Type": f"application/{type_}", "Accept": "application/json"}
    assert said in editor.post("functions", body.encode(), 400, headers=headers).json["detail"]

"""Two repositories that both call a record `oai:localhost:1`."""

import pytest

from tests.imports import eac, load, results

ONE, OTHER = "https://one.example/oai", "http://other.example/oai"


def reply(base_url, metadata=""):
    status = "" if metadata else ' status="deleted"'
    return (
        f"<OAI-PMH><request>{base_url}</request><ListRecords><record>"
        f"<header{status}><identifier>oai:localhost:1</identifier></header>"
        f"<metadata>{metadata}</metadata></record></ListRecords></OAI-PMH>"
    )


def dublin_core(title):
    return f'<dc xmlns:d="http://purl.org/dc/elements/1.1/"><d:title>{title}</d:title></dc>'


def withdrawn(registry, base_url):
    return [o.name for o in load(registry, reply(base_url)) if o.result == "updated"]


@pytest.mark.parametrize("record", [dublin_core, lambda name: eac("1", name, agency=name)])
def test_neither_overwrites_or_withdraws_the_other(registry, record):
    assert results(load(registry, reply(ONE, record("Junta")))) == ["created"]
    assert withdrawn(registry, OTHER) == []
    assert results(load(registry, reply(OTHER, record("Banda")))) == ["created"]
    assert withdrawn(registry, "http://www.one.example/oai2") == ["Junta"]


def test_a_record_is_known_again_by_its_repository_and_header(registry):
    load(registry, reply(ONE, dublin_core("Atas")))
    load(registry, reply(OTHER, dublin_core("Plantas")))
    [outcome] = load(registry, reply(OTHER, dublin_core("Mapas")))
    assert (outcome.result, outcome.identifier) == ("updated", "fnaa:e:2")


@pytest.mark.parametrize(("first", "then"), [(ONE, ""), ("", ONE), ("http://localhost/oai", ONE)])
def test_what_cannot_be_told_apart_is_withdrawn(registry, first, then):
    load(registry, reply(first, dublin_core("Atas")))
    assert withdrawn(registry, then) == ["Atas"]

import re

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from flask import Flask

from fnaa.portal import languages
from fnaa.portal.words import WORDS
from fnaa.registry.permissions import Operation, Permission
from fnaa.registry.proposals.workflow import STEPS
from fnaa.store.proposals import STATES
from tests.machine import ROOT
from tests.portal import tour
from tests.portal.surfing import Surfer

PORTAL = ROOT / "fnaa/portal"
SAME_IN_BOTH = {"FNAA", "SRU", "CQL", "OAI", "PMH"}


def test_every_marked_text_is_translated_and_no_other():
    with languages.CATALOGUE.open("rb") as file:
        catalogue = read_po(file)
    methods = [("**.py", "python"), ("**.html", "jinja2")]
    marked = {
        found[2] for found in extract_from_dir(PORTAL, methods, {"**.html": {"silent": "false"}})
    }
    marked = {
        tuple(filter(None, text)) if isinstance(text, tuple) else (text,) for text in marked
    } - {()}
    translated = {
        m.id if m.pluralizable else (m.id,) for m in catalogue if m.id and all(m.string or [""])
    }
    assert marked == translated


def test_no_template_has_unmarked_text():
    environment = Flask(__name__).jinja_env
    for template in PORTAL.glob("templates/*.html"):
        fixed = "".join(
            t[2] if t[1] == "data" else " " for t in environment.lex(template.read_text())
        )
        spoken = re.findall(r'(?:title|aria-label|placeholder|alt)="([^"]*)"', fixed)
        words = re.findall(r"[^\W\d]{2,}", " ".join([re.sub(r"<[^>]*>", " ", fixed), *spoken]))
        assert set(words) <= SAME_IN_BOTH, template.name


def test_every_state_step_and_permission_has_words():
    assert set(STATES) <= WORDS["state"].keys()
    assert set(STEPS) <= WORDS["step"].keys()
    assert {*Operation, *(name.partition(".")[2] for name in Permission)} <= WORDS[
        "operation"
    ].keys()
    assert {name.partition(".")[0] for name in Permission} <= WORDS["subject"].keys()


def test_every_page_in_both_languages(app, demo, editor, contributor):
    public, managed = tour.prepare(editor, contributor)
    for language, tag, leave in (("pt-BR", "pt-PT", "Sair"), ("de, en;q=0.5", "en", "Sign out")):
        surfer = Surfer(app, "admin", language)
        for address in (*public, *managed):
            page = surfer.open(address).page
            assert (page.get("lang"), page.xpath("//header//button")[0].text) == (tag, leave)

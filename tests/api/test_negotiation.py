"""`Accept` and `Accept-Language`, in the API and the portal."""

from tests.clients import ENTITIES
from tests.portal.surfing import Surfer

TYPES = {
    "application/json; charset=utf-8": "application/json",
    "Application/JSON;charset=UTF-8;q=0.9, application/xml;q=0.2": "application/json",
    "application/json;charset=utf-8;q=0.2, application/xml;q=0.9": "application/xml",
    "application/json;charset=utf-8;q=0, */*": "application/xml",
    "text/turtle; charset=utf-8": "text/turtle",
    'application/ld+json; profile="http://example.org/a;b,c"': "application/ld+json",
    "text/html; charset=utf-8": "text/html",
    "nonsense;;": "application/xml",
}
LANGUAGES = {
    "en-US,pt;q=0.5": ("en", "en"),
    "pt-PT,en;q=0.5": ("pt", "pt"),
    "en;q=0.4,PT-br;q=0.6": ("pt", "pt"),
    "pt-AO,en": ("pt", "pt"),
    "de,pt-BR;q=0.8,en;q=0.7": ("pt", "pt"),
    "en;q=0,*": ("pt", "pt"),
    "pt;q=0.1,*": ("en", "en"),
    "pt-PT;q=0": ("en", "en"),
    "de": ("en", "en"),
    "*": ("en", "pt"),
    "": ("en", "pt"),
}


def test_parameters_of_a_media_type_are_passed_over(editor, visitor):
    address = f"/id/{editor.create('Mesa')}"
    assert {a: visitor.get(address, headers={"Accept": a}).mimetype for a in TYPES} == TYPES
    asked = {"Accept": "application/json; charset=utf-8"}
    assert visitor.get(ENTITIES, headers=asked).json["total"] == 1
    assert visitor.get("/id/fnaa:p:9", 404, headers=asked).json["status"] == 404


def test_languages_go_by_weight_whatever_their_region(app, editor, visitor):
    editor.relate(editor.create("Mesa"), "isMemberOf", editor.create("Junta"))

    def in_the_api(asked):
        response = visitor.get("relationships", headers={"Accept-Language": asked})
        assert "Accept-Language" in response.vary
        return {"Member of": "en", "Membro de": "pt"}[response.json["records"][0]["label"]]

    def in_the_portal(asked):
        return Surfer(app, language=asked).open("/").page.get("lang")[:2]

    assert {asked: (in_the_api(asked), in_the_portal(asked)) for asked in LANGUAGES} == LANGUAGES

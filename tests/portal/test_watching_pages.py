"""Watching from the portal."""

from dataclasses import replace

import pytest

from tests.clients import ENTITIES, entries
from tests.portal.surfing import Surfer

NAME = "Mesa <script>"


@pytest.fixture
def settings(settings):
    """No mail is sent: nothing delivers it."""
    return replace(settings, smtp_host="127.0.0.1")


def press(surfer, text):
    [button] = surfer.page.xpath("//main//button[starts-with(normalize-space(), $text)]", text=text)
    form = next(button.iterancestors("form"))
    sent = surfer.fields(form).to_dict()
    if button.get("name"):
        sent[button.get("name")] = button.get("value", "")
    return surfer.open(form.get("action"), sent)


def test_news_is_marked_until_it_is_read(app, editor, reader):
    mesa, surfer = editor.create(NAME), Surfer(app, "reader")
    reader.put(f"{ENTITIES}/{mesa}/watch", None, 204)
    assert "There is no news." in surfer.open("/news").text
    editor.change(mesa, history=entries("Criada."))
    editor.relate(mesa, "isSubordinateOf", editor.create("Junta"))
    surfer.open("/news")
    assert f"{NAME} Unread editor added a relationship: {NAME}" in surfer.text
    for address in surfer.page.xpath("//main//li//a/@href"):
        surfer.open(address)

    surfer.open("/news")
    editor.change(mesa, history=entries("Extinta."))
    assert len(press(surfer, "Mark all as read").page.find_class("badge")) == 1
    assert "The daily mail is off." in press(surfer, "Turn the mail off").text
    assert reader.get("news/settings").json == {"dailyMail": False}

    assert NAME in surfer.open("/news/watches").text
    assert NAME not in press(surfer, "Stop watching").text


def test_the_button_on_a_record(app, reader, braga):
    mesa = braga.editor.create("Mesa")
    surfer = press(Surfer(app, "reader").open(f"/id/{mesa}"), "Watch")
    assert reader.get("watches").json["total"] == 1
    press(surfer, "Stop watching")
    assert reader.get("watches").json["total"] == 0
    assert "as a manager" in Surfer(app, "braga-manager").open(f"/id/{mesa}").text
    assert "Watch" not in Surfer(app).open(f"/id/{mesa}").text

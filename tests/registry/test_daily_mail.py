"""The daily mail, as a mail server on loopback gets it."""

import email
import email.policy
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.controller import Controller

from fnaa.registry import Registry
from tests import running
from tests.clients import ENTITIES, entries
from tests.imports import eac, load


class Inbox:
    def __init__(self):
        self.reply, self.messages = "250 OK", []
        self.reply_to_address, self.tries = "250 OK", 0

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tries += 1
        envelope.rcpt_tos.append(address)
        return self.reply_to_address

    async def handle_DATA(self, server, session, envelope):
        if self.reply.startswith("250"):
            content = envelope.original_content
            self.messages.append(email.message_from_bytes(content, policy=email.policy.default))
        return self.reply


@pytest.fixture
def inbox():
    inbox = Inbox()
    inbox.port = running.free_port()
    smtp = Controller(inbox, hostname="127.0.0.1", port=inbox.port, enable_SMTPUTF8=False)
    smtp.start()
    yield inbox
    smtp.stop()


@pytest.fixture
def settings(settings, inbox):
    return replace(
        settings, smtp_host="127.0.0.1", smtp_port=inbox.port, base_url="http://localhost"
    )


def at(days, hour=7):
    return datetime.now(UTC).replace(hour=hour) + timedelta(days)


@pytest.fixture
def mailed(registry, inbox):
    """The texts that go out at that time, by user."""

    def deliver(days, hour=7):
        inbox.messages.clear()
        registry.daily_mail.deliver(at(days, hour))
        texts = {m["To"].partition("@")[0]: m.get_content() for m in inbox.messages}
        assert len(texts) == len(inbox.messages)
        return texts

    return deliver


@pytest.fixture
def mesa(editor, reader):
    """Watched, and changed once."""
    reader.put(f"{ENTITIES}/{(mesa := editor.create('Mesa'))}/watch", None, 204)
    editor.change(mesa, history=entries("Criada."))
    return mesa


def test_one_mail_a_day_and_only_with_news(editor, inbox, mailed, mesa):
    text = mailed(0)["reader"]
    for part in ("* Mesa", "editor alterou o registo", f"http://localhost/id/{mesa}"):
        assert part in text
    assert inbox.messages[0]["List-Unsubscribe"] == "<http://localhost/news>"
    for history in ("Extinta.", "Refundada."):
        editor.change(mesa, history=entries(history))
    assert mailed(0, 23) == mailed(1, 5) == {}
    assert "editor changed the record (the latest of 2 changes)" in mailed(1)["reader"]
    editor.change(mesa, internalNotes=entries("Rever."))
    assert mailed(2) == {}


def test_several_servers_send_it_once(settings, inbox, braga, mesa):
    braga.editor.create("Junta")

    def serve(_):
        with closing(Registry(settings)) as registry:
            registry.daily_mail.deliver(at(0))

    with ThreadPoolExecutor(4) as servers:
        list(servers.map(serve, range(4)))
    assert sorted(m["To"] for m in inbox.messages) == [
        "braga-manager@example.org",
        "reader@example.org",
    ]


def test_a_retry_tells_only_what_may_be_seen_by_then(editor, reader, inbox, mailed, mesa):
    reader.put(f"{ENTITIES}/{(junta := editor.create('Junta'))}/watch", None, 204)
    editor.change(junta, history=entries("Criada."))
    inbox.reply = "451 Later"
    mailed(0)
    inbox.reply = "250 OK"
    editor.change(mesa, publicEntity=False)
    assert mailed(0) == {}
    text = mailed(0, 9)["reader"]
    assert ("Junta" in text, "changes: 1." in text, "Mesa" in text) == (True, True, False)


@pytest.mark.parametrize("stage", ["reply_to_address", "reply"])
@pytest.mark.parametrize(("reply", "tries"), [("550 No such user", 1), ("450 Later", 3)])
def test_a_refused_mail_is_given_up(editor, inbox, mailed, mesa, stage, reply, tries):
    setattr(inbox, stage, reply)
    for moment in ((0, 7), (0, 9), (0, 23), (1, 1), (1, 7), (2, 7)):
        mailed(*moment)
    assert inbox.tries == tries
    setattr(inbox, stage, "250 OK")
    editor.change(mesa, history=entries("Extinta."))
    assert "editor changed the record\n" in mailed(3)["reader"].replace("\r", "")


def test_an_address_that_the_mail_server_cannot_carry_is_given_up(admin, mailed, mesa, caplog):
    admin.put("users/reader", {"email": "joão@example.org"})
    assert mailed(0) == mailed(0, 9) == mailed(1) == {}
    assert caplog.text.count("The daily mail") == 1


def test_a_mail_server_that_is_down_for_a_day_loses_nothing(settings, mailed, mesa):
    with closing(Registry(replace(settings, smtp_port=running.free_port()))) as cut_off:
        cut_off.daily_mail.deliver(at(0, 23))
    assert [*mailed(1)] == ["reader"]


def test_it_can_be_turned_off(editor, reader, mailed, mesa):
    assert reader.get("news/settings").json == {"dailyMail": True}
    assert reader.put("news/settings", {"dailyMail": False}).json == {"dailyMail": False}
    assert mailed(0) == {}
    reader.put("news/settings", "<settings><dailyMail>true</dailyMail></settings>")
    assert mailed(1) == {}
    editor.change(mesa, history=entries("Extinta."))
    assert [*mailed(2)] == ["reader"]


def test_a_disabled_user_gets_none(admin, mailed, mesa):
    admin.put("users/reader", {"disabled": True})
    assert mailed(0) == {}


def test_a_large_import_neither_lengthens_it_nor_crowds_out_an_edit(registry, admin, braga, mailed):
    braga.editor.create("Mesa " + "longa " * 100)
    load(registry, *(eac(f"a{n}", f"Confraria {n}") for n in range(60)))
    with registry.database.writing() as connection:
        connection.exec_driver_sql(
            "UPDATE records SET maintainer = (SELECT max(institution) FROM principals)"
        )
    text = mailed(0)["braga-manager"]
    assert (text.count("\n* "), text.split("\n* ")[1][:4]) == (30, "Mesa")
    assert "Records not listed here: 31." in text
    assert max(map(len, text.splitlines())) < 200

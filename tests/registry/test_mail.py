"""What the mailer says to a mail server."""

import email
import email.policy
from contextlib import closing
from dataclasses import replace

import pytest
from aiosmtpd.controller import Controller

from fnaa.registry import Registry
from tests import running

TEXT = "A proposta «Câmara de Évora» foi aceite.\nhttp://localhost/?token=3a\n"


class Server:
    """It does not offer 8BITMIME."""

    def __init__(self, to_data="250 OK", to_quit="221 Bye"):
        self.to_data, self.to_quit = to_data, to_quit
        self.commands, self.content = [], b""

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        session.host_name = hostname
        return [line for line in responses if "8BITMIME" not in line]

    async def handle_DATA(self, server, session, envelope):
        self.commands.append("DATA")
        self.content = envelope.original_content
        return self.to_data

    async def handle_QUIT(self, server, session, envelope):
        self.commands.append("QUIT")
        if not self.to_quit:
            server.transport.abort()
        return self.to_quit


def send(settings, server, **more):
    """Returns how many messages still wait."""
    port = running.free_port()
    mailing = replace(settings, smtp_host="127.0.0.1", smtp_port=port, base_url="http://localhost")
    (smtp := Controller(server, hostname="127.0.0.1", port=port)).start()
    try:
        with closing(Registry(replace(mailing, **more))) as registry:
            with registry.database.writing() as connection:
                registry.mailer.queue(connection, ["ines@example.org"], "Decisão", TEXT)
            registry.mailer.deliver()
            with registry.database.reading() as connection:
                return connection.exec_driver_sql("SELECT count(*) FROM outbox").scalar()
    finally:
        smtp.stop()


def test_a_message_is_in_seven_bits(settings):
    send(settings, server := Server())
    assert server.content.isascii()
    message = email.message_from_bytes(server.content, policy=email.policy.default)
    assert (message["Subject"], message.get_content().split()) == ("Decisão", TEXT.split())


@pytest.mark.parametrize(
    ("replies", "waiting"),
    [({}, 0), ({"to_quit": "421 Busy"}, 0), ({"to_quit": ""}, 0), ({"to_data": "451 Later"}, 1)],
)
def test_it_always_quits_and_only_a_refused_message_waits(settings, replies, waiting):
    assert send(settings, server := Server(**replies)) == waiting
    assert server.commands == ["DATA", "QUIT"]


def test_a_password_is_not_sent_in_the_clear(settings):
    assert send(settings, server := Server(), smtp_user="fnaa", smtp_password="segredo") == 1
    assert server.commands == ["QUIT"]

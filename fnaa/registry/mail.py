"""E-mail. It is queued with the change it tells of and sent afterwards, so it cannot undo it."""

import logging
import smtplib
import ssl
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from sqlalchemy import Connection

from fnaa.messages import in_language
from fnaa.settings import Settings
from fnaa.store import outbox
from fnaa.store.database import Database
from fnaa.store.outbox import Letter

ATTEMPTS = 10
_log = logging.getLogger(__name__)


def in_both(message: str, between: str = "\n") -> str:
    """In Portuguese and English, as an account has no language."""
    return f"{in_language(message, 'pt')}{between}{message}"


class Mailer:
    def __init__(self, database: Database, settings: Settings, wake: Callable[[], None]) -> None:
        self.database = database
        self.settings = settings
        self.wake = wake
        # Never the request's own Host header, by which a stranger could redirect a reset link.
        self.site = settings.base_url

    def link(self, path: str) -> str:
        """Empty where the registry does not know its own address."""
        return self.site + path if self.site else ""

    def queue(self, connection: Connection, to: Iterable[str], subject: str, text: str) -> None:
        if not self.settings.smtp_host:
            return
        for address in sorted(set(to) - {""}):
            outbox.add(connection, address, " ".join(subject.split())[:200], text)
        self.database.after_commit(self.wake)

    def deliver(self) -> None:
        """Send what is due. What fails is tried again, each time after twice as long."""
        while self.settings.smtp_host and (letter := self._claim()):
            try:
                self.send(letter.address, letter.subject, letter.text)
            except (OSError, ValueError) as error:
                attempt = letter.attempts + 1
                _log.warning("Mail %s failed, on attempt %s: %s", letter.id, attempt, error)
                if attempt < ATTEMPTS:
                    continue
            with self.database.writing() as connection:
                outbox.remove(connection, letter.id)

    def _claim(self) -> Letter | None:
        """Putting a message off keeps other workers from it while this one sends it."""
        with self.database.reading() as connection:
            if not outbox.first_due(connection):
                return None
        with self.database.writing() as connection:
            if letter := outbox.first_due(connection):
                wait = timedelta(minutes=2 ** (letter.attempts + 1))
                outbox.count_attempt(connection, letter.id, datetime.now(UTC) + wait)
            return letter

    def send(self, address: str, subject: str, text: str, unsubscribe: str = "") -> None:
        """At once, and outside any transaction. `unsubscribe` is the page that turns it off."""
        settings, message = self.settings, EmailMessage()
        message["From"], message["To"], message["Subject"] = settings.smtp_from, address, subject
        message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="fnaa.invalid")
        message["Auto-Submitted"] = "auto-generated"
        if unsubscribe:
            message["List-Unsubscribe"] = f"<{unsubscribe}>"
        # Seven bits pass through every server.
        message.set_content(text, cte="quoted-printable")
        with closing(self._connect()) as smtp:
            try:
                self._sign_in(smtp)
                smtp.send_message(message)
            finally:
                # A message that was accepted must not be sent again over a failed goodbye.
                with suppress(OSError):
                    smtp.quit()

    def _connect(self) -> smtplib.SMTP:
        host, port = self.settings.smtp_host, self.settings.smtp_port
        if port == 465:
            return smtplib.SMTP_SSL(host, port, timeout=20, context=ssl.create_default_context())
        return smtplib.SMTP(host, port, timeout=20)

    def _sign_in(self, smtp: smtplib.SMTP) -> None:
        user, port = self.settings.smtp_user, self.settings.smtp_port
        smtp.ehlo_or_helo_if_needed()
        # A password is never sent in the clear: without STARTTLS, this fails.
        if port != 465 and (user or (smtp.has_extn("starttls") and port != 25)):
            smtp.starttls(context=ssl.create_default_context())
        if user:
            smtp.login(user, self.settings.smtp_password)

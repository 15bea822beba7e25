"""E-mail. It is queued with the change it tells of and sent afterwards, so it cannot undo it."""

import logging
import smtplib
import ssl
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from sqlalchemy import Connection

from fnaa.settings import Settings
from fnaa.store import counters, sql, tables
from fnaa.store.database import Database

ATTEMPTS = 10
_log = logging.getLogger(__name__)


class Mailer:
    def __init__(self, database: Database, settings: Settings, wake: Callable[[], None]) -> None:
        self.database = database
        self.settings = settings
        self.wake = wake
        # Never the request's own Host header, by which a stranger could redirect a reset link.
        self.site = settings.base_url

    def queue(self, connection: Connection, to: Iterable[str], subject: str, text: str) -> None:
        if not self.settings.smtp_host:
            return
        for address in sorted(set(to) - {""}):
            id_ = counters.take(connection, "outbox")
            row = (id_, address, " ".join(subject.split())[:200], text, 0, sql.timestamp())
            sql.insert(connection, tables.outbox, [row])
        self.database.after_commit(self.wake)

    def deliver(self) -> None:
        """Send what is due. What fails is tried again, each time after twice as long."""
        while self.settings.smtp_host and (due := self._claim()):
            id_, address, subject, text, attempts = due
            try:
                self._send(address, subject, text)
            except (OSError, ValueError) as error:
                _log.warning("Mail %s failed, on attempt %s: %s", id_, attempts + 1, error)
                if attempts + 1 < ATTEMPTS:
                    continue
            with self.database.writing() as connection:
                sql.run(connection, "DELETE FROM outbox WHERE id = ?", [id_])

    def _claim(self) -> tuple[int, str, str, str, int] | None:
        """Putting a message off keeps other workers from it while this one sends it."""
        due = "SELECT * FROM outbox WHERE due <= ? ORDER BY id LIMIT 1"
        with self.database.reading() as connection:
            if not sql.rows(connection, due, [sql.timestamp()]):
                return None
        with self.database.writing() as connection:
            for row in sql.rows(connection, due, [sql.timestamp()]):
                later = sql.timestamp(datetime.now(UTC) + timedelta(minutes=2 ** (row[4] + 1)))
                statement = "UPDATE outbox SET attempts = attempts + 1, due = ? WHERE id = ?"
                sql.run(connection, statement, [later, row[0]])
                return row[0], row[1], row[2], row[3], row[4]
        return None

    def _send(self, address: str, subject: str, text: str) -> None:
        settings, message = self.settings, EmailMessage()
        message["From"], message["To"], message["Subject"] = settings.smtp_from, address, subject
        message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="fnaa.invalid")
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(text)
        with closing(self._connect()) as smtp:
            if settings.smtp_user:
                smtp.login(settings.smtp_user, settings.smtp_password)
            smtp.send_message(message)

    def _connect(self) -> smtplib.SMTP:
        host, port = self.settings.smtp_host, self.settings.smtp_port
        if port == 465:
            return smtplib.SMTP_SSL(host, port, timeout=20, context=ssl.create_default_context())
        smtp = smtplib.SMTP(host, port, timeout=20)
        smtp.ehlo()
        # A password is never sent in the clear: without STARTTLS, this fails.
        if self.settings.smtp_user or (smtp.has_extn("starttls") and port != 25):
            smtp.starttls(context=ssl.create_default_context())
        return smtp

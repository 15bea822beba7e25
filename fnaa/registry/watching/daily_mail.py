"""One mail a day for each user who has news.

It is written as it is sent and never waits in the outbox, so it tells only what may be seen then.
"""

import logging
import smtplib
from datetime import UTC, datetime, time, timedelta

from fnaa.messages import Message
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.mail import Mailer, in_both
from fnaa.registry.watching.news import News, interest_of, told_to
from fnaa.store import counters, news, principals, watches
from fnaa.store.values import timestamp

_MORNING = time(6, tzinfo=UTC)
_RETRY = timedelta(hours=1)
_MOST_RECORDS = 30
_NAME_LENGTH = 150
_log = logging.getLogger(__name__)


class DailyMail:
    def __init__(self, mailer: Mailer, authentication: Authentication) -> None:
        self.database = mailer.database
        self.mailer = mailer
        self.authentication = authentication

    def deliver(self, now: datetime | None = None) -> None:
        while self.mailer.settings.smtp_host:
            moment = now or datetime.now(UTC)
            if not (user_id := self._claim(moment)):
                return
            try:
                until = self._send(user_id)
            except (OSError, ValueError) as error:
                _log.warning("The daily mail for user %s failed: %s", user_id, error)
                if not _is_given_up(error, moment):
                    continue
                with self.database.reading() as connection:
                    until = counters.current(connection, "changes")
            due = timestamp(datetime.combine(moment + timedelta(days=1), _MORNING))
            with self.database.writing() as connection:
                if principals.get(connection, user_id):
                    watcher = watches.watcher(connection, user_id)
                    until = max(until, watcher.mailed_until)
                    watches.save_watcher(
                        connection, watcher._replace(mailed_until=until, mail_due=due)
                    )

    def _claim(self, now: datetime) -> int | None:
        """Putting a user off keeps other servers from them, and is the retry if this one fails."""
        with self.database.reading() as connection:
            if not watches.first_due(connection, timestamp(now)):
                return None
        with self.database.writing() as connection:
            if user_id := watches.first_due(connection, timestamp(now)):
                watcher = watches.watcher(connection, user_id)
                watches.save_watcher(connection, watcher._replace(mail_due=timestamp(now + _RETRY)))
            return user_id

    def _send(self, user_id: int) -> int:
        """Returns the place in the feed up to which the user has been told."""
        with self.database.reading(steady=True) as connection:
            user = principals.get(connection, user_id)
            after = watches.watcher(connection, user_id).mailed_until
            until = counters.current(connection, "changes")
            if not user or user.disabled or until == after:
                return until
            actor = self.authentication.actor_for(connection, user)
            interest = interest_of(connection, actor)
            total, found = news.by_record(connection, interest, after, _MOST_RECORDS)
            told = told_to(connection, actor, [item for item, _ in found])
        if total:
            entries = [self._entry(one, count) for one, (_, count) in zip(told, found, strict=True)]
            subject = "FNAA: " + in_both(Message("news of what you watch"), " / ")
            self.mailer.send(
                user.email, subject, self._text(total, entries), self.mailer.link("/news")
            )
        return until

    def _text(self, total: int, entries: list[str]) -> str:
        paragraphs = [in_both(Message("Records with changes: {count}.", count=total)), *entries]
        if rest := total - len(entries):
            paragraphs.append(in_both(Message("Records not listed here: {count}.", count=rest)))
        ending = Message("The portal's News page has every change, and can turn this mail off.")
        paragraphs.append(f"{in_both(ending)}\n{self.mailer.link('/news')}".strip())
        return "\n\n".join(paragraphs) + "\n"

    def _entry(self, latest: News, count: int) -> str:
        name = " ".join((latest.name or "").split())
        name = name if len(name) <= _NAME_LENGTH else name[:_NAME_LENGTH] + "…"
        sentence = latest.sentence
        if count > 1:
            sentence = Message("{deed} (the latest of {count} changes)", deed=sentence, count=count)
        link = self.mailer.link(f"/id/{latest.identifier}") if latest.is_live else ""
        heading = f"* {name} ({latest.identifier})" if name else f"* {latest.identifier}"
        return "\n  ".join(filter(None, (heading, in_both(sentence, "\n  "), link)))


def _is_given_up(error: OSError | ValueError, now: datetime) -> bool:
    """A mail server that is down will take the message some day. One that refuses it may never."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code = min(code for code, _ in error.recipients.values())
    elif isinstance(error, smtplib.SMTPDataError):
        code = error.smtp_code
    else:
        # An address that cannot be written, or a message that this mail server cannot carry.
        return isinstance(error, smtplib.SMTPNotSupportedError) or not isinstance(error, OSError)
    return code >= 500 or (now + _RETRY).date() > now.date()

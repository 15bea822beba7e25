"""The mail about a request to join. It is in both languages, as a user's own is not known."""

from sqlalchemy import Connection

from fnaa.messages import Message
from fnaa.model.identifiers import identifier_of
from fnaa.registry.access import belonging
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.mail import Mailer, in_both
from fnaa.store import records
from fnaa.store.access_requests import ACCEPTED, AccessRequest
from fnaa.store.principals import Principal


class RequestMail:
    def __init__(self, mailer: Mailer, authentication: Authentication) -> None:
        self._mailer = mailer
        self._authentication = authentication

    def tell_deciders(self, connection: Connection, request: AccessRequest, by: Principal) -> None:
        if not self._mailer.settings.smtp_host:
            return
        subject = Message("access request {id} from {user}", id=request.id, user=by.name)
        for user in belonging.deciders(connection, self._authentication, request.institution):
            news = Message(
                "{user} asks to join {institution}.",
                user=f"{' '.join(by.title.split())} ({by.name})" if by.title else by.name,
                institution=self._institution(connection, request, user),
            )
            self._queue(connection, user, subject, news, request.note, "/admin/access-requests")

    def tell_user(self, connection: Connection, request: AccessRequest, user: Principal) -> None:
        institution = self._institution(connection, request, user)
        if request.state == ACCEPTED:
            subject = Message("access request {id} accepted", id=request.id)
            news = Message(
                "{decider} accepted your request to join {institution}, in the group {group}.",
                decider=request.decider,
                institution=institution,
                group=request.group_name,
            )
            path = request.destination or "/account"
        else:
            subject = Message("access request {id} rejected", id=request.id)
            news = Message(
                "{decider} rejected your request to join {institution}.",
                decider=request.decider,
                institution=institution,
            )
            path = "/join"
        self._queue(connection, user, subject, news, request.answer, path)

    def _institution(self, connection: Connection, request: AccessRequest, to: Principal) -> str:
        record = records.get(connection, request.institution)
        viewer = self._authentication.actor_for(connection, to).viewer
        identifier = identifier_of(request.institution)
        is_seen = record and record.is_seen_by(viewer)
        return f"{record.name} ({identifier})" if record and is_seen else identifier

    def _queue(
        self, connection: Connection, to: Principal, subject: str, news: str, note: str, path: str
    ) -> None:
        # Quoted, so that a stranger's words and links are not taken for the registry's.
        quoted = "\n".join(f"> {line}" for line in note.splitlines())
        text = "\n\n".join(filter(None, (in_both(news), quoted, self._mailer.link(path))))
        heading = f"FNAA: {in_both(subject, ' / ')}"
        self._mailer.queue(connection, [to.email], heading, text + "\n")

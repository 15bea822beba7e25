"""What people do with their own account: register, change it, and get back in."""

from datetime import timedelta

from sqlalchemy import Connection

from fnaa.errors import Forbidden, Invalid, NotSignedIn
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.registry.access import directory, passwords, throttle
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.mail import Mailer
from fnaa.registry.permissions import READERS, Actor, Permission
from fnaa.settings import Settings
from fnaa.store import principals, tokens
from fnaa.store.database import Database
from fnaa.store.principals import GROUP, USER, Principal

_RESET_LIFETIME = timedelta(minutes=30)
_RESET_MAIL = """Foi pedida uma nova palavra-passe para {name}. O código vale por 30 minutos.
A new password was requested for {name}. The code is good for 30 minutes.

{link}{secret}

Se não fez este pedido, ignore esta mensagem. If you did not ask for this, ignore it.
"""


def require_user(actor: Actor, *others: str) -> None:
    """Anyone signed in, whatever their groups. A token with a scope needs a permission."""
    if not actor.user_id or (actor.token and actor.token.scope):
        actor.at_home.require(Permission.OWN_ACCOUNT, *others)


def _own_details(body: Document) -> Document:
    return {field: value for field, value in body.items() if field in ("title", "email")}


def add_reader(connection: Connection, name: str, details: Document) -> Principal:
    user = directory.add(connection, name, USER, name)
    principals.set_membership(
        connection, user.id, directory.find(connection, GROUP, READERS).id, True
    )
    return directory.set_details(connection, name, user, _own_details(details))


class Accounts:
    def __init__(
        self, database: Database, settings: Settings, authentication: Authentication, mailer: Mailer
    ) -> None:
        self.database = database
        self.settings = settings
        self.authentication = authentication
        self.mailer = mailer

    def may_register(self, actor: Actor) -> bool:
        return self.settings.self_registration and actor.may(Permission.REGISTER)

    def email_of(self, actor: Actor) -> str:
        with self.database.reading() as connection:
            user = principals.get(connection, actor.user_id)
        return user.email if user else ""

    def register(self, actor: Actor, body: Document, address: str = "") -> Document:
        """A new account can read, and no more."""
        actor.require(Permission.REGISTER)
        if not self.settings.self_registration:
            raise Forbidden(
                Message("Self-registration is turned off. Ask an administrator for an account.")
            )
        password_hash = passwords.hashed(body["password"], body["name"])
        with self.database.writing() as connection:
            throttle.spend(connection, {f"registration from {address}": 30})
            user = add_reader(connection, body["name"], body)
            return directory.describe(
                connection, directory.set_password(connection, user.name, user, password_hash)
            )

    def change(
        self, actor: Actor, current_password: str, body: Document, address: str = ""
    ) -> Document:
        """The title, e-mail address or password. A token or an open session is not enough."""
        actor.require(Permission.OWN_ACCOUNT)
        try:
            self.authentication.by_password(actor.name, current_password, address)
        except NotSignedIn:
            raise Invalid.at(
                "currentPassword", Message("this is not the current password")
            ) from None
        password_hash = "password" in body and passwords.hashed(body["password"], actor.name)
        with self.database.writing() as connection:
            user = directory.find(connection, USER, actor.name)
            user = directory.set_details(connection, actor.name, user, _own_details(body))
            if password_hash:
                directory.set_password(connection, actor.name, user, password_hash)
            return directory.describe(connection, user)

    def request_reset(self, name_or_email: str, address: str = "") -> None:
        """Mails a code. The caller cannot tell whether there is such an account."""
        wanted = name_or_email.strip().lower()
        with self.database.writing() as connection:
            throttle.spend(connection, {f"reset of {wanted}": 3, f"reset from {address}": 30})
            if not (wanted.isprintable() and self.settings.smtp_host):
                return
            known = (
                "kind = 'user' AND email <> '' AND NOT disabled AND password_hash <> '' "
                "AND ? IN (lowercase_name, lower(email))"
            )
            for user in principals.where(connection, known, wanted)[:5]:
                _, secret = tokens.issue(connection, user.id, tokens.RESET, _RESET_LIFETIME)
                link = self.mailer.link("/account/reset?token=")
                text = _RESET_MAIL.format(name=user.name, link=link, secret=secret)
                self.mailer.queue(connection, [user.email], "FNAA: palavra-passe / password", text)

    def reset(self, secret: str, password: str) -> None:
        with self.database.writing() as connection:
            token = tokens.with_secret(connection, secret, tokens.RESET)
            if not (token and (user := principals.get(connection, token.user_id))):
                raise Invalid.at("token", Message("this code is unknown, used or expired"))
            directory.set_password(
                connection, user.name, user, passwords.hashed(password, user.name)
            )

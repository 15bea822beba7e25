"""Signing in to the portal, with a password or through an OpenID Connect provider."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import count

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Invalid, NotSignedIn
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.registry.access import directory
from fnaa.registry.access.accounts import Accounts, add_reader
from fnaa.registry.permissions import Actor
from fnaa.store import audit, principals, tokens
from fnaa.store.principals import USER, Principal

LIFETIME = timedelta(hours=12)
VERIFYING_CLAIMS = ("email_verified", "xms_edov")
"""The standard one, and that of Microsoft Entra ID."""


def _verified_address(claims: Document) -> str:
    # Some providers send a boolean as text.
    is_verified = any(str(claims.get(name)).lower() in ("true", "1") for name in VERIFYING_CLAIMS)
    return str(claims.get("email") or "") if is_verified else ""


class Sessions:
    def __init__(self, accounts: Accounts) -> None:
        self.accounts = accounts
        self.database = accounts.database

    def open(self, name: str, password: str, address: str = "") -> str:
        """The secret that the browser keeps."""
        actor = self.accounts.authentication.by_password(name, password, address)
        with self.database.writing() as connection:
            return tokens.issue(connection, actor.user_id or 0, tokens.SESSION, LIFETIME)[1]

    def close(self, secret: str) -> None:
        with self.database.writing() as connection:
            if token := tokens.with_secret(connection, secret, tokens.SESSION):
                tokens.revoke(connection, token.id)

    def open_by_provider(self, actor: Actor, claims: Document) -> str:
        """For verified claims. Someone already signed in links the identity to their account.

        An identity is never matched by name or e-mail address, which a provider may not check.
        """
        subject = f"{claims['iss']} {claims['sub']}"
        with self.database.writing() as connection:
            user = next(iter(principals.where(connection, "openid_subject = ?", subject)), None)
            if user and actor.user_id not in (None, user.id):
                raise Conflict(Message("That identity belongs to another account."))
            if not user:
                user = principals.get(connection, actor.user_id) or self._new_user(
                    connection, actor, claims
                )
                user = principals.save(connection, replace(user, openid_subject=subject))
                audit.log(connection, user.name, "user.linked", user.name, subject)
            if user.disabled:
                raise NotSignedIn(Message("This account is disabled."))
            # With no password, they could not add one themselves.
            if not (user.email or user.password_hash):
                with suppress(Invalid):
                    address = {"email": _verified_address(claims)}
                    directory.set_details(connection, user.name, user, address)
            return tokens.issue(connection, user.id, tokens.SESSION, LIFETIME)[1]

    def _new_user(self, connection: Connection, actor: Actor, claims: Document) -> Principal:
        if not self.accounts.may_register(actor):
            raise Forbidden(
                Message("Self-registration is turned off. Ask an administrator for an account.")
            )
        wanted = str(claims.get("preferred_username") or claims.get("email") or "")
        stem = re.sub(r"[^\w.-]|^\W+", "", wanted.partition("@")[0])[:60]
        stem = stem if directory.is_user_name(stem) else "user"
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        name = next(name for name in names if not principals.named(connection, USER, name))
        return add_reader(connection, name, {"title": str(claims.get("name") or "")[:200]})

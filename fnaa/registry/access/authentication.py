"""Telling who is acting, from a password or a token."""

from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import NotSignedIn
from fnaa.messages import Message
from fnaa.registry.access import inheritance, passwords, throttle
from fnaa.registry.permissions import ANONYMOUS, OWN, Actor, for_own, permissions_in_scope
from fnaa.store import counters, principals, tokens
from fnaa.store.database import Database
from fnaa.store.principals import ACCESS_VERSION, USER, Principal


class Authentication:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._known: tuple[int, dict[int | None, Actor]] = (-1, {})

    def actor_for(self, connection: Connection, user: Principal | None) -> Actor:
        """Permissions are worked out again whenever any of them changed, in any worker."""
        version = counters.current(connection, ACCESS_VERSION)
        known_version, actors = self._known
        if version != known_version:
            actors = {}
            self._known = (version, actors)
        id_ = user.id if user else None
        if id_ not in actors:
            # Read after the version, so that what is kept under it is no older.
            user = user and (principals.get(connection, id_) or user)
            held = inheritance.permissions_of(connection, inheritance.everyone(connection))
            held |= inheritance.permissions_of(connection, user) if user else frozenset()
            held -= frozenset() if user else OWN
            name, institution = (user.name, user.institution) if user else (ANONYMOUS, None)
            actors[id_] = Actor(name, held, id_, institution=institution)
        return actors[id_]

    def visitor(self) -> Actor:
        with self.database.reading() as connection:
            return self.actor_for(connection, None)

    def by_password(self, name: str, password: str, address: str = "", or_else: str = "") -> Actor:
        """Failures are counted for the name and the address together, and more loosely apart,
        so that a stranger cannot easily lock a user out.

        `or_else` is another reading of the same password, and no second attempt.
        """
        pair = f"sign-in {address} {name.lower()}"
        allowances = {pair: 10, f"sign-in by {name.lower()}": 100, f"sign-in from {address}": 200}
        with self.database.reading() as connection:
            failed_before = throttle.check(connection, allowances)
            user = principals.named(connection, USER, name)
            actor = self.actor_for(connection, user)
        stored, readings = user.password_hash if user else "", {password, or_else or password}
        if not (any(passwords.matches(stored, one) for one in readings) and user) or user.disabled:
            with self.database.writing() as connection:
                throttle.count(connection, allowances)
            raise NotSignedIn(Message("The name or password is wrong, or the account is disabled."))
        if pair in failed_before:
            with self.database.writing() as connection:
                throttle.forgive(connection, pair)
        return actor

    def by_token(self, secret: str, *kinds: str) -> Actor:
        with self.database.reading() as connection:
            token = tokens.with_secret(
                connection, secret, *kinds or (tokens.PERSONAL, tokens.ACCESS)
            )
            user = principals.get(connection, token.user_id) if token else None
            if not token or not user or user.disabled:
                raise NotSignedIn(Message("The token is unknown, expired or revoked."))
            actor = self.actor_for(connection, user)
            if token.kind == tokens.SESSION:
                return actor
            held = actor.permissions | for_own(actor.permissions)
            kept = held & permissions_in_scope(token.scope) | self.visitor().permissions
            return replace(actor, permissions=kept, token=token, out_of_scope=held - kept)

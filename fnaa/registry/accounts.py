"""Users, and telling who is acting."""

import hmac
import re
import secrets

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, NotSignedIn
from fnaa.registry.permissions import ANONYMOUS, DEFAULT_GROUPS, Actor, Permission
from fnaa.store import principals
from fnaa.store.database import Database
from fnaa.store.principals import GROUP, USER

_NAME = re.compile(r"\w[\w.@+-]{0,79}")
_hasher = PasswordHasher()
_key = secrets.token_bytes(32)
_verified: set[bytes] = set()


def create_default_groups(connection: Connection) -> None:
    for name, permissions in DEFAULT_GROUPS.items():
        principals.grant(connection, principals.add(connection, GROUP, name), permissions)


class Accounts:
    def __init__(self, database: Database) -> None:
        self.database = database

    def visitor(self) -> Actor:
        with self.database.reading() as connection:
            group = principals.named(connection, GROUP, ANONYMOUS)
            return Actor(ANONYMOUS, principals.permissions_of(connection, group.id if group else 0))

    def sign_in(self, name: str, password: str) -> Actor:
        with self.database.reading() as connection:
            user = principals.named(connection, USER, name) if _NAME.fullmatch(name) else None
            if not (user and self._verify(user.password_hash or "", password)):
                raise NotSignedIn("The name or password is wrong.")
            own = principals.permissions_of(connection, user.id)
            return Actor(user.name, own | self.visitor().permissions, user.id)

    def _verify(self, password_hash: str, password: str) -> bool:
        """Argon2 is too slow to repeat on each request, so a success is remembered."""
        proof = hmac.digest(_key, f"{password_hash}\0{password}".encode(), "sha256")
        if proof not in _verified:
            try:
                _hasher.verify(password_hash, password)
            except VerificationError:
                return False
            _verified.add(proof)
        return True

    def add_user(self, actor: Actor, name: str, password: str, groups: list[str]) -> None:
        actor.require(Permission.CREATE_USERS)
        if not _NAME.fullmatch(name):
            raise Invalid.at("name", "expected up to 80 letters, digits and . @ + - _")
        if len(password) < 8:
            raise Invalid.at("password", "expected at least 8 characters")
        password_hash = _hasher.hash(password)
        with self.database.writing() as connection:
            if principals.named(connection, USER, name):
                raise Conflict(f"There is already a user {name}.")
            user_id = principals.add(connection, USER, name, password_hash)
            for group_name in groups:
                if not (group := principals.named(connection, GROUP, group_name)):
                    raise Invalid.at("groups", f"there is no group {group_name}")
                principals.join(connection, user_id, group.id)

    def has_users(self) -> bool:
        with self.database.reading() as connection:
            return bool(principals.all_of(connection, USER))

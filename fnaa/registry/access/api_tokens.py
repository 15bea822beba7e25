"""Personal tokens, and the short-lived access tokens of OAuth."""

from datetime import timedelta

from sqlalchemy import Connection

from fnaa.errors import Forbidden, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.validation import require_text
from fnaa.registry.access import directory, granting
from fnaa.registry.permissions import ALL, SCOPES, Actor, Permission, permissions_in_scope
from fnaa.store import audit, tokens
from fnaa.store.database import Database
from fnaa.store.principals import USER, Principal
from fnaa.store.tokens import Token

USUAL_DAYS, MOST_DAYS = 90, 730
ACCESS_LIFETIME = timedelta(hours=1)


def _check_scopes(scopes: list[str]) -> None:
    for scope in scopes:
        if scope not in SCOPES and scope not in ALL:
            raise Invalid.at(
                "scopes",
                Message(
                    "expected {scopes} or a permission, not {scope}", scopes=[*SCOPES], scope=scope
                ),
            )


def _owner(connection: Connection, actor: Actor, user: str | None) -> Principal:
    """The actor, or another user whom the actor may manage."""
    if user in (None, actor.name):
        actor.require(Permission.OWN_TOKENS)
        return directory.find(connection, USER, actor.name)
    owner = directory.find_for(connection, actor, "update", USER, user or "")
    granting.require_above(connection, actor, owner)
    return owner


class ApiTokens:
    def __init__(self, database: Database) -> None:
        self.database = database

    def all(self, actor: Actor, user: str | None = None) -> list[Token]:
        with self.database.reading() as connection:
            return tokens.personal(connection, _owner(connection, actor, user).id)

    def create(
        self,
        actor: Actor,
        name: str,
        scopes: list[str],
        days: int = USUAL_DAYS,
        user: str | None = None,
    ) -> tuple[Token, str]:
        """With no scopes, the token may do whatever its user may at the time."""
        if actor.token:
            raise Forbidden(
                Message("A token cannot make another, which could outlive it. Use the password.")
            )
        _check_scopes(scopes)
        require_text("name", name, 200)
        if not 1 <= days <= MOST_DAYS:
            raise Invalid.at("days", Message("expected from 1 to {most_days}", most_days=MOST_DAYS))
        with self.database.writing() as connection:
            owner, scope = _owner(connection, actor, user), " ".join(scopes)
            audit.log(
                connection, actor.name, "token.created", owner.name, f"{name} {scope}".strip()
            )
            return tokens.issue(connection, owner.id, tokens.PERSONAL, timedelta(days), name, scope)

    def revoke(self, actor: Actor, id_: int, user: str | None = None) -> None:
        with self.database.writing() as connection:
            token = next((token for token in self.all(actor, user) if token.id == id_), None)
            if not token:
                raise NotFound(Message("There is no token {id}.", id=id_))
            tokens.revoke(connection, id_)
            audit.log(connection, actor.name, "token.revoked", user or actor.name, token.name)

    def access_token(self, actor: Actor, scopes: list[str]) -> tuple[Token, str]:
        """No wider than the credentials with which it was asked for."""
        _check_scopes(scopes)
        parent_scope = actor.token.scope if actor.token else ""
        scope = " ".join(scopes) or parent_scope
        if not permissions_in_scope(scope) <= permissions_in_scope(parent_scope):
            raise Invalid.at(
                "scopes", Message("expected no more than {parent_scope}", parent_scope=parent_scope)
            )
        with self.database.writing() as connection:
            return tokens.issue(
                connection,
                actor.user_id or 0,
                tokens.ACCESS,
                ACCESS_LIFETIME,
                "",
                scope,
                actor.token,
            )

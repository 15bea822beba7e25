"""Declaring a route: its permission, what it takes and what it gives, in one place."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any

import flask_smorest
from flask import Response, request
from marshmallow import Schema

from fnaa.api.bodies import BodyParser
from fnaa.registry import retries
from fnaa.registry.access.accounts import require_user
from fnaa.web.context import REST, actor, registry

View = Callable[..., Response]

OPEN: tuple[str, ...] = ()
"""For a route that tells nothing of the registry's content."""


class Routes(flask_smorest.Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = BodyParser()

    def __init__(self, name: str, description: str, prefix: str = REST) -> None:
        super().__init__(name, __name__, url_prefix=prefix, description=description)

    def operation(
        self,
        route: str,
        needs: str | Sequence[str],
        *,
        any_user: bool = False,
        body: type[Schema] | None = None,
        query: type[Schema] | None = None,
        gives: type[Schema] | str | None = None,
        status: int = 200,
        gives_secret: bool = False,
        takes: Sequence[str] = (),
        **documentation: Any,
    ) -> Callable[[View], View]:
        """`route` is a method and a path. Any one of the permissions in `needs` lets a caller in.

        With `any_user`, so does being signed in, and they only limit tokens.
        The permission is checked before the body is read, and again by the use case, which
        knows whose record it is. `gives` is the
        schema of the reply, or its media type. `takes` names parameters that the view reads
        itself. What creates can be retried under an `Idempotency-Key`, unless its reply has a
        secret, which must not be stored.
        """
        method, _, rule = route.partition(" ")
        permissions = [str(needs)] if isinstance(needs, str) else [*map(str, needs)]
        is_repeatable = status == 201 and not gives_secret
        places = dict.fromkeys(takes, "query") | (
            {"Idempotency-Key": "header"} if is_repeatable else {}
        )
        if places:
            documentation["parameters"] = [
                {"name": name, "in": place, "schema": {"type": "string"}}
                for name, place in places.items()
            ]

        def declare(view: View) -> View:
            documented: Any = self.doc(
                operationId=f"{self.name}.{view.__name__}",
                responses={str(status): _success(gives)},
                **{"x-permissions": permissions},
                **documentation,
            )(view)
            if body:
                required = any(field.required for field in body().fields.values())
                documented = self.arguments(body, arg_name="body", required=required)(documented)
            if query:
                documented = self.arguments(query, arg_name="query", location="query")(documented)
            # The wrappers of flask-smorest would slow down the routes that take nothing.
            inner = documented if body or query else view

            @wraps(documented)
            def guarded(**arguments: Any) -> Response:
                if any_user:
                    require_user(actor(), *permissions)
                elif permissions:
                    actor().at_home.require(*permissions)
                if is_repeatable and (key := request.headers.get("Idempotency-Key")):
                    return _once(key, partial(inner, **arguments))
                return inner(**arguments)

            guarded.permissions = permissions  # type: ignore[attr-defined]
            self.route(rule, methods=[method])(guarded)
            return view

        return declare


def _once(key: str, view: View) -> Response:
    if not actor().user_id:
        return view()

    def answer() -> retries.Reply:
        response = view()
        return retries.Reply(
            response.get_data(as_text=True), response.status_code, [*response.headers]
        )

    asked = b" ".join((request.full_path.encode(), request.get_data()))
    return Response(*registry().once(actor(), key, asked, answer))


def _success(gives: type[Schema] | str | None) -> dict[str, Any]:
    if gives is None:
        return {"description": "Done"}
    content = {gives: {}} if isinstance(gives, str) else {"application/json": {"schema": gives}}
    return {"description": "Done", "content": content}

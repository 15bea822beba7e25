"""Declaring a route: its permission, what it takes and what it gives, in one place."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import flask_smorest
from flask import Response
from marshmallow import Schema

from fnaa.api.bodies import BodyParser
from fnaa.web.context import REST, actor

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
        body: type[Schema] | None = None,
        query: type[Schema] | None = None,
        gives: type[Schema] | str | None = None,
        status: int = 200,
        **documentation: Any,
    ) -> Callable[[View], View]:
        """`route` is a method and a path. Any one of the permissions in `needs` lets a caller in.

        The permission is checked before the body is read, and again by the use case. `gives` is
        the schema of the reply, or its media type.
        """
        method, _, rule = route.partition(" ")
        permissions = [str(needs)] if isinstance(needs, str) else [*map(str, needs)]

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
                if permissions:
                    actor().require(*permissions)
                return inner(**arguments)

            guarded.permissions = permissions  # type: ignore[attr-defined]
            self.route(rule, methods=[method])(guarded)
            return view

        return declare


def _success(gives: type[Schema] | str | None) -> dict[str, Any]:
    if gives is None:
        return {"description": "Done"}
    content = {gives: {}} if isinstance(gives, str) else {"application/json": {"schema": gives}}
    return {"description": "Done", "content": content}

"""Users, groups, permissions and the audit log."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, described, page_of, page_size, texts
from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.registry.access.inheritance import Route
from fnaa.registry.paging import Page
from fnaa.registry.permissions import ALL, Permission
from fnaa.registry.preconditions import target_of
from fnaa.search.diagnostics import PAGE_SIZE
from fnaa.store.principals import USER
from fnaa.web.context import actor, registry, rest_url

blueprint = Routes("permissions", "Permissions and the audit log")


class _PrincipalSchema(Schema):
    name = fields.String()
    title = fields.String(**described("A user's full name, or what a group is for."))
    created = fields.String()
    groups = texts(**described("The groups that it is in, and inherits from."))
    permissions = texts(**described("Granted directly."))


class UserSchema(_PrincipalSchema):
    email = fields.String()
    disabled = fields.Boolean()
    institution = fields.String(
        allow_none=True,
        **described("The identifier of the producing entity that the user belongs to."),
    )
    password = fields.String(load_only=True)


class GroupSchema(_PrincipalSchema):
    users = texts()
    subgroups = texts(**described("The groups that are in this one."))


class PermissionSchema(Schema):
    name = fields.String()
    through = fields.List(texts(), **described("Each chain of groups; an empty one is direct."))


class AuditLineSchema(Schema):
    id = fields.Integer()
    at = fields.String()
    actor = fields.String()
    action = fields.String()
    subject = fields.String()
    detail = fields.String()


class AllQuery(PageQuery):
    """A list short enough to come whole."""

    maximumRecords = page_size(PAGE_SIZE)


def explained(routes: dict[str, list[Route]], query: Parameters) -> Response:
    page = Page.cut([{"name": n, "through": r} for n, r in routes.items()], query["window"])
    return paged(page.total, page.items, query["window"])


def routes_for(kind: str) -> Routes:
    routes = Routes(f"{kind}s", f"Managing {kind}s")
    schema = UserSchema if kind == USER else GroupSchema
    many, one = f"/{kind}s", f"/{kind}s/<name>"

    @routes.operation(f"GET {many}", f"{kind}s.read", query=PageQuery, gives=page_of(schema))
    def list_all(query: Parameters) -> Response:
        """List them"""
        page = registry().directory.page(actor(), kind, query["window"])
        return paged(page.total, page.items, query["window"])

    @routes.operation(f"GET {one}", f"{kind}s.read", gives=schema)
    def read(name: str) -> Response:
        """Read one"""
        return reply(kind, registry().directory.get(actor(), kind, name))

    @routes.operation(
        f"GET {one}/permissions", f"{kind}s.read", query=AllQuery, gives=page_of(PermissionSchema)
    )
    def explain(name: str, query: Parameters) -> Response:
        """All that it may do, and through which groups"""
        return explained(registry().directory.explain(actor(), kind, name), query)

    @routes.operation(f"POST {many}", f"{kind}s.create", body=schema, gives=schema, status=201)
    def create(body: Document) -> Response:
        """Create one"""
        if "name" not in body:
            raise Invalid.at("name", Message("expected a name"))
        created = registry().directory.create(actor(), kind, body)
        return reply(kind, created, 201, rest_url(f"{kind}s", created["name"]))

    @routes.operation(f"PUT {one}", f"{kind}s.update", body=schema, gives=schema)
    def update(name: str, body: Document) -> Response:
        """Change what the body gives, and leave the rest"""
        target_of(body, "name", name)
        return reply(kind, registry().directory.update(actor(), kind, name, body))

    @routes.operation(f"DELETE {one}", f"{kind}s.remove", status=204)
    def remove(name: str) -> Response:
        """Remove one. Its name stays in the history"""
        registry().directory.remove(actor(), kind, name)
        return no_content()

    return routes


@blueprint.operation(
    "GET /permissions",
    [Permission.READ_USERS, Permission.READ_GROUPS],
    query=AllQuery,
    gives=page_of(PermissionSchema),
)
def list_permissions(query: Parameters) -> Response:
    """Every permission"""
    page = Page.cut([{"name": name} for name in sorted(ALL)], query["window"])
    return paged(page.total, page.items, query["window"])


@blueprint.operation(
    "GET /audit", Permission.READ_AUDIT, query=PageQuery, gives=page_of(AuditLineSchema)
)
def read_audit_log(query: Parameters) -> Response:
    """Changes to accounts and permissions, and erasures, latest first"""
    page = registry().directory.audit_log(actor(), query["window"])
    return paged(page.total, page.items, query["window"])

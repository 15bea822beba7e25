"""The interface for people: pages rendered on the server, over the same use cases as the API."""

from flask import Blueprint, Flask

from fnaa.portal import display, languages, security
from fnaa.portal.pages import (
    account,
    administration,
    editing,
    finding,
    harvests,
    history,
    imports,
    institutions,
    joining,
    linking,
    maintainers,
    merging,
    openid,
    proposals,
    records,
    relationship_types,
    sitemap,
    trees,
    upkeep,
    watching,
)

_PAGES = (
    finding,
    records,
    institutions,
    trees,
    history,
    editing,
    imports,
    linking,
    merging,
    maintainers,
    proposals,
    account,
    openid,
    joining,
    administration,
    harvests,
    relationship_types,
    upkeep,
    watching,
    sitemap,
)


def install(app: Flask) -> None:
    portal = Blueprint("portal", __name__, "static", "/static", template_folder="templates")
    app.register_blueprint(portal)
    for module in _PAGES:
        app.register_blueprint(module.pages)
    languages.install(app)
    display.install(app)
    security.install(app)

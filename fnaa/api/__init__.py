"""The interfaces for programs."""

from flask import Flask

from fnaa.api import documentation, oauth, problems, site, sru
from fnaa.api.rest import (
    account,
    directory,
    history,
    proposals,
    records,
    relationship_types,
    relationships,
)
from fnaa.model.kinds import RESOURCES
from fnaa.store.principals import GROUP, USER


def install(app: Flask) -> None:
    blueprints = [
        *records.blueprints(),
        relationships.blueprint,
        relationship_types.blueprint,
        sru.blueprint,
        *map(history.routes_for, RESOURCES),
        history.blueprint,
        *map(proposals.routes_for, RESOURCES),
        proposals.blueprint,
        account.blueprint,
        *map(directory.routes_for, (USER, GROUP)),
        directory.blueprint,
        oauth.blueprint,
        site.blueprint,
    ]
    documentation.install(app, blueprints)
    problems.install(app)

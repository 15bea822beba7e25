"""The interfaces for programs."""

from flask import Flask

from fnaa.api import documentation, problems, site, sru
from fnaa.api.rest import records, relationship_types, relationships


def install(app: Flask) -> None:
    blueprints = [
        *records.blueprints(),
        relationships.blueprint,
        relationship_types.blueprint,
        sru.blueprint,
        site.blueprint,
    ]
    documentation.install(app, blueprints)
    problems.install(app)

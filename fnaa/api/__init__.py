"""The interfaces for programs."""

from flask import Flask

from fnaa.api import cors, documentation, oai, oauth, reconciliation, site, sru
from fnaa.api.rest import (
    access_requests,
    account,
    directory,
    harvests,
    history,
    imports,
    matching,
    named_ends,
    proposals,
    records,
    relationship_types,
    relationships,
    searching,
    transfers,
    trees,
    watching,
)
from fnaa.model.kinds import KINDS, RESOURCES
from fnaa.store.principals import GROUP, USER


def install(app: Flask) -> None:
    blueprints = [
        *map(records.routes_for, KINDS.values()),
        records.recycle_bin,
        *map(searching.routes_for, (*KINDS.values(), None)),
        relationships.blueprint,
        named_ends.blueprint,
        relationship_types.blueprint,
        transfers.blueprint,
        trees.blueprint,
        sru.blueprint,
        *map(history.routes_for, RESOURCES),
        history.blueprint,
        *map(watching.routes_for, KINDS.values()),
        watching.blueprint,
        *map(proposals.routes_for, RESOURCES),
        proposals.blueprint,
        account.blueprint,
        *map(directory.routes_for, (USER, GROUP)),
        directory.blueprint,
        access_requests.blueprint,
        oauth.blueprint,
        *map(matching.routes_for, KINDS.values()),
        matching.blueprint,
        reconciliation.blueprint,
        imports.blueprint,
        harvests.blueprint,
        oai.blueprint,
        site.blueprint,
    ]
    documentation.install(app, blueprints)
    for blueprint in blueprints:
        app.after_request_funcs.setdefault(blueprint.name, []).append(cors.allow_reads)

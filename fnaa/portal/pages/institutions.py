"""An institution's working page. Each part is there only for those who may see it."""

from flask import render_template
from flask.typing import ResponseReturnValue

from fnaa.model.elements import Document
from fnaa.portal.offers import may_open
from fnaa.portal.routing import Pages, window
from fnaa.registry.history import shows_names
from fnaa.registry.institutions import OVERSEEING, Institution
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Permission
from fnaa.store.principals import USER
from fnaa.store.proposals import OPEN_STATES, WAITING_STATES, QueueFilter
from fnaa.web.context import actor, registry

pages = Pages("institution")

_FEW = Window(0, 6)


@pages.page("GET /admin/institutions", OVERSEEING)
def index() -> ResponseReturnValue:
    page = registry().institutions.page(actor(), window(50))
    return render_template("institutions.html", page=page, window=window(50))


@pages.page("GET /id/<identifier>/institution", Permission.OWN_ACCOUNT, any_user=True)
def work(identifier: str) -> ResponseReturnValue:
    institutions = registry().institutions
    institution = institutions.open(actor(), identifier)
    return render_template(
        "institution.html",
        institution=institution,
        stock=institutions.stock(actor(), institution),
        changes=institutions.changes(actor(), institution, _FEW),
        named=shows_names(actor(), registry().settings),
        **_proposals(institution),
        **_people(institution),
        **_harvests(institution),
    )


def _proposals(institution: Institution) -> Document:
    if not may_open("proposals.queue"):
        return {}
    key, proposals = institution.key, registry().proposals
    wanted = {}
    if actor().at(key).decides:
        wanted["to_decide"] = QueueFilter(WAITING_STATES, maintainer=key)
    if actor().decides or actor().institution == key:
        wanted["proposed"] = QueueFilter(OPEN_STATES, institution=key)
    return {name: proposals.page(actor(), one, _FEW) for name, one in wanted.items()}


def _people(institution: Institution) -> Document:
    key = institution.key
    if not actor().at(key).may(Permission.READ_USERS):
        return {}
    return {
        "people": registry().directory.page(actor(), USER, _FEW, institution=key),
        "requests": registry().access_requests.waiting(actor(), key),
    }


def _harvests(institution: Institution) -> Document:
    if not actor().at(institution.key).may(Permission.MANAGE_HARVESTS, Permission.UPDATE_USERS):
        return {}
    return {"sources": registry().harvests.summary(actor(), institution.key)}


@pages.page("GET /id/<identifier>/institution/changes", Permission.OWN_ACCOUNT, any_user=True)
def changes(identifier: str) -> ResponseReturnValue:
    institutions = registry().institutions
    institution = institutions.open(actor(), identifier)
    return render_template(
        "institution_changes.html",
        institution=institution,
        page=institutions.changes(actor(), institution, window(50)),
        named=shows_names(actor(), registry().settings),
        window=window(50),
    )

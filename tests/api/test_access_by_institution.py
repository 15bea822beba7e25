"""Every route, asked about Braga's things by each group: from Braga, from Faro and from nowhere.

Routes are discovered. `tests/scenes.py` fills in their addresses and bodies.
"""

import re
from functools import cache

import pytest

from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS, RESOURCES
from fnaa.registry.permissions import (
    ANONYMOUS,
    DEFAULT_GROUPS,
    INSTITUTION_EDITORS,
    INSTITUTION_MANAGERS,
    OPERATOR,
)
from fnaa.store import sql
from fnaa.store.principals import USER
from tests.api.test_access import FOR_MEMBERS, routes
from tests.clients import ENTITIES, Client
from tests.databases import USERS
from tests.institutions import member
from tests.scenes import SECRET, Scene

BRAGAS = """
    SELECT 'records', count(*), sum(revision) FROM records WHERE maintainer = {0} AND key IN
        (SELECT subject FROM revisions WHERE number = 1 AND author <> 'tried')
    UNION ALL SELECT 'relationships', count(*), sum(l.revision) FROM relationships l
        JOIN records r ON r.key = l.domain_key WHERE r.maintainer = {0}
    UNION ALL SELECT 'proposals', count(*), 0 FROM proposal_events e
        JOIN proposals p ON p.id = e.proposal WHERE p.institution = {0} AND p.author <> 'tried'
    UNION ALL SELECT 'people', count(*), sum(length(title)) FROM principals WHERE institution = {0}
    UNION ALL SELECT 'requests', count(*), 0 FROM access_requests
        WHERE institution = {0} AND state = 'submitted'
    UNION ALL SELECT 'dismissed', count(*), 0 FROM duplicates WHERE dismissed
"""


class Trial:
    """The user `tried` goes round the routes."""

    def __init__(self, app, registry, admin, braga):
        self.app, self.registry, self.braga = app, registry, braga
        self.client = member(app, admin, "tried", None)
        form = Client(app).get("/account/sign-in", accept="html")
        self.client.http.set_cookie(*form.headers["Set-Cookie"].split(";")[0].split("=", 1))
        self.csrf = re.search(r'name="csrf_token" value="([^"]+)"', form.text)[1]
        self.read_only = cache(self.scene)

    def scene(self, resource, public):
        return Scene(self.registry, self.braga, resource, public)

    def become(self, institution, groups=(), permissions=()):
        body = {"institution": institution, "groups": [*groups], "permissions": [*permissions]}
        self.registry.directory.update(OPERATOR, USER, "tried", body)

    def state(self):
        with self.registry.database.reading() as connection:
            return sql.rows(connection, BRAGAS.format(key_of(self.braga.identifier)))

    def ask(self, rule, method, public=True):
        """The status, whether anything of Braga's changed, and whether a secret was shown."""
        resource = next((r for r in RESOURCES if f"/{r}" in rule), ENTITIES)
        resource = ENTITIES if resource == RELATIONSHIPS and "/id/" in rule else resource
        if method == "GET":
            address = self.read_only(resource, public).address(rule)
            accept = {} if "/core/" in rule else {"Accept": "text/html"}
            reply = self.client.send(method, address, headers=accept, **{"x-include": "private"})
            return reply.status_code, False, SECRET in reply.text
        scene = self.scene(resource, public)
        scene.prepare(rule)
        options = {}
        if "/core/" not in rule:
            query, fields = scene.form(rule)
            options = {"query_string": query, "data": fields | {"csrf_token": self.csrf}}
        elif method != "DELETE":
            options = {"json": scene.body(method, rule)}
        address, before = scene.address(rule), self.state()
        reply = self.client.http.open(address, method=method, auth=self.client.auth, **options)
        return reply.status_code, self.state() != before, SECRET in reply.text

    def go_round(self, wanted, public=True):
        outcomes = {(method, rule): self.ask(rule, method, public) for rule, method in wanted}
        assert [route for route, outcome in outcomes.items() if outcome[0] >= 500] == []
        return outcomes


@pytest.fixture
def trial(app, registry, admin, braga):
    return Trial(app, registry, admin, braga)


def opened_by(app, held, every_kind=False):
    """The other kinds of record share the code of the first, so one group tries them."""
    others = [f"/{name}" for name in RESOURCES if name not in (ENTITIES, RELATIONSHIPS)]
    return [
        (rule.rule, method)
        for rule, method, permissions in routes(app)
        if (not held.isdisjoint(permissions) or rule.rule in FOR_MEMBERS)
        and (every_kind or not any(name in rule.rule for name in others))
    ]


def about_one_thing(wanted):
    """Not the lists, which grow from one round to the next."""
    return [(rule, method) for rule, method in wanted if method != "GET" or "<" in rule]


def differing(one, other):
    return "\n".join(f"{at}: {one[at]}, {other[at]}" for at in one if one[at] != other[at])


@pytest.mark.parametrize("group", [INSTITUTION_EDITORS, INSTITUTION_MANAGERS])
def test_own_reaches_as_far_as_a_national_grant_and_no_further(app, trial, braga, faro, group):
    held = DEFAULT_GROUPS[group] | DEFAULT_GROUPS[ANONYMOUS]
    widened = {name.removesuffix(":own") for name in held}
    wanted = opened_by(app, widened, every_kind=group == INSTITUTION_EDITORS)
    trial.become(braga.identifier, [group])
    own = trial.go_round(about_one_thing(wanted))
    trial.become(braga.identifier, permissions=widened)
    national = trial.go_round(about_one_thing(wanted))
    assert differing(own, national) == ""
    # Requests that were all refused would prove nothing.
    assert sum(has_changed for _, has_changed, _ in own.values()) >= 25

    reading = [route for route in wanted if route[1] == "GET"]
    for institution in (faro.identifier, None):
        trial.become(institution, [group])
        public = trial.go_round(about_one_thing(wanted))
        for outcomes in (public, trial.go_round(reading, public=False)):
            assert {route: o for route, o in outcomes.items() if any(o[1:])} == {}
        assert {(own["GET", rule][0], public["GET", rule][0]) for rule in FOR_MEMBERS} == {
            (200, 403)
        }


@pytest.mark.parametrize("group", USERS.values())
def test_a_national_group_reaches_as_far_wherever_its_user_belongs(app, trial, braga, faro, group):
    wanted = about_one_thing(opened_by(app, DEFAULT_GROUPS[group] | DEFAULT_GROUPS[ANONYMOUS]))
    # A file is read for the institution of whoever runs it, so a second run may propose otherwise.
    wanted = [route for route in wanted if not route[0].endswith("/propose")]
    wanted = [route for route in wanted if route[0] not in FOR_MEMBERS]
    rounds = []
    for institution in (None, braga.identifier, faro.identifier):
        trial.become(institution, [group])
        rounds.append(trial.go_round(wanted))
    assert differing(rounds[0], rounds[1]) == differing(rounds[0], rounds[2]) == ""

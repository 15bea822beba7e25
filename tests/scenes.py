"""A request for any route, about real things that one institution answers for."""

import re
from dataclasses import replace
from functools import cached_property
from itertools import count

from fnaa.model.identifiers import key_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.registry.permissions import INSTITUTION_EDITORS, OPERATOR, READERS
from fnaa.store.principals import USER
from tests.clients import ENTITIES, record
from tests.databases import PASSWORD

SECRET = "zqreservado"
_ARGUMENT = re.compile(r"([\w-]*)/?<(?:any\((\w+)[^>]*:|[^>]*:)?(\w+)>")
_numbers = count(1)


class Scene:
    """Each thing is made when an address or a body first needs it.

    Its internal notes hold `SECRET`, as do its names if it is not `public`.
    """

    def __init__(self, registry, archive, resource, public=True):
        self.registry, self.archive, self.resource = registry, archive, resource
        self.kind, self.public = KINDS.get(resource, KINDS[ENTITIES]), public
        self.maker = replace(OPERATOR, institution=key_of(archive.identifier))

    def content(self):
        name = f"Mesa {next(_numbers)} {'' if self.public else SECRET}"
        return record(name, self.public, internalNotes=SECRET)

    def new_record(self):
        return self.registry.records.create(self.maker, self.kind, self.content()).identifier

    def new_link(self, **far):
        body = {"type": "isSubordinateOf", "domain": self.record, **far}
        return self.registry.relationships.create(self.maker, body).identifier

    def actor(self, name):
        return self.registry.authentication.by_password(name, PASSWORD)

    record = cached_property(lambda self: self.new_record())
    second = cached_property(lambda self: self.new_record())
    link = cached_property(lambda self: self.new_link(rangeName=f"Cabido {next(_numbers)}"))

    @property
    def subject(self):
        return self.link if self.resource == RELATIONSHIPS else self.record

    @cached_property
    def proposal(self):
        author, body = self.actor(self.archive.editor.auth[0]), self.content()
        proposing = self.registry.proposals.propose
        return proposing(author, self.kind.name, "update", self.record, body).proposal.id

    @cached_property
    def batch(self):
        name = self.content()["authorizedFormsOfName"][0]["value"]
        file = f"Name,Id,internalNotes\n{name},A{next(_numbers)},{SECRET}"
        query = {"task": "propose", "private": not self.public}
        return self.archive.editor.post("imports", file, **query).json["id"]

    def new_user(self, **more):
        body = {"name": f"user{next(_numbers)}", "groups": [READERS], **more}
        return self.registry.directory.create(OPERATOR, USER, body)["name"]

    member = cached_property(lambda self: self.new_user(institution=self.archive.identifier))

    @cached_property
    def access_request(self):
        asker = self.actor(self.new_user(password=PASSWORD))
        return self.registry.access_requests.ask(asker, self.archive.identifier, SECRET).request.id

    def address(self, rule):
        """An argument is known by its name, or by the word before it. An unknown one is 999."""

        def filled(found):
            before, choice, name = found.groups()
            value = choice or self._argument(rule, before, name)
            return found[0].partition("<")[0] + str(value)

        return _ARGUMENT.sub(filled, rule)

    def _argument(self, rule, before, name):
        if name == "identifier":
            if "/institution" in rule:
                return self.archive.identifier
            return self.link if before == RELATIONSHIPS else self.record
        if name == "number":
            thing = {"proposals": "proposal", "imports": "batch"}.get(before)
            thing = "access_request" if before in ("accessRequests", "join") else thing
            return getattr(self, thing) if thing else 1 if "<identifier>" in rule else 999
        if name == "name" and "user" in rule:
            return self.member
        if name == "link":
            return self.link
        return {"kind": ENTITIES, "kind_name": ENTITIES, "suffix": "csv"}.get(name, 999)

    def prepare(self, rule):
        """Puts things in the state from which the route starts."""
        registry, maker, last = self.registry, self.maker, rule.rpartition("/")[2]
        if last == "restore" and self.resource == RELATIONSHIPS:
            registry.relationships.remove(maker, self.link)
        elif last in ("restore", "recycle-bin") or "recycleBin" in rule:
            registry.records.remove(maker, self.kind, self.record)
        elif last == "unmerge":
            registry.merging.merge(maker, self.kind, self.second, self.record)
        elif last in ("revert", "suppress") or "/history/" in rule:
            if self.resource == RELATIONSHIPS:
                registry.relationships.update(maker, self.link, self._link_body())
            else:
                registry.records.update(maker, self.kind, self.record, self.content())
        elif last == "release":
            manager = self.actor(self.archive.manager.auth[0])
            registry.proposals.step(manager, self.proposal, "take")

    def _link_body(self):
        return {"type": "isSubordinateOf", "domain": self.record, "range": self.second}

    def body(self, method, rule):
        """For the API."""
        last = rule.rpartition("/")[2]
        if "/users" in rule:
            new = {"name": f"user{next(_numbers)}", "institution": self.archive.identifier}
            return new if method == "POST" else {"title": "Outro nome"}
        if "/accessRequests/" in rule:
            return {"group": INSTITUTION_EDITORS} if last == "accept" else {"note": "Não."}
        if "/proposals/<int" in rule:
            return {"note": "Não."}
        if last in (self.resource, "<identifier>") and self.resource in rule:
            is_link = self.resource == RELATIONSHIPS
            body = self._link_body() if is_link else record(f"Mesa {next(_numbers)}")
            identifier = "identifier" if is_link else "authorityRecordIdentifier"
            return body | ({identifier: self.subject} if method == "PUT" else {})
        if last == "dismiss":
            return {"first": self.record, "second": self.second}
        field = {"merge": "duplicate", "resolve": "record"}.get(last)
        return {field: self.second} if field else {}

    def form(self, rule):
        """For the portal: the query and the fields of the button that changes most."""
        last = rule.rpartition("/")[2]
        if last == "merge":
            return {"duplicate": self.second}, {}
        if last == "duplicates":
            return {}, {"first": self.record, "second": self.second}
        if last == "names":
            return {}, {"link": self.link, "record": self.second}
        if last == "recycle-bin":
            return {}, {"restore": self.record}
        if last == "access-requests":
            return {}, {"request": self.access_request, "group": READERS}
        if last == "edit" and "<identifier>" in rule:
            name = {"authorizedFormsOfName-0-value": f"Mesa {next(_numbers)}"}
            return {}, {"revision": 1, **name}
        return {}, {"action": "accept", "task": "accept", "remove": 1}

"""Users of every group act at random. After each step no secret shows, and nothing is damaged.

Every text is a new word. A word is kept from some users until one who read it publishes it on
purpose, or gives it to their institution. TEST_TRUST_SEEDS and TEST_TRUST_STEPS make the run
longer.
"""

import os
import random
import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from fnaa.model.identifiers import identifier_of, key_of
from fnaa.registry import maintenance
from fnaa.registry.permissions import OPERATOR
from fnaa.store import sql, tables
from tests.clients import ENTITIES, Client, entries, record
from tests.databases import USERS
from tests.finding_aids import ead, unit
from tests.imports import eac, relation
from tests.registry.archives import MEMBERS, TOWNS, Archives, words_in

SEEDS, STEPS = (int(os.environ.get(f"TEST_TRUST_{n}", d)) for n, d in [("SEEDS", 2), ("STEPS", 90)])
EVERYONE = frozenset({"visitor", *USERS, *MEMBERS})
OUTSIDERS = frozenset({"visitor", "reader", "contributor"})
NOT_NATIONAL = OUTSIDERS | MEMBERS
LISTS = [
    *(
        "records?x-include=private",
        "relationships",
        "changes",
        "proposals",
        "imports",
        "duplicates",
    ),
    *("namedEnds", "recycleBin", "suggest?q=zq&x-include=private", f"{ENTITIES}/match?name=Mesa"),
    "search?query=mesa&recordSchema=eac-cpf-2&maximumRecords=30&x-include=private",
    "search?scanClause=cql.serverChoice=zq&maximumTerms=100",
    "/oai?verb=ListRecords&metadataPrefix=ardi",
    "/oai?verb=ListRecords&metadataPrefix=eac-cpf-3",
    "/oai?verb=ListRecords&metadataPrefix=eac-f",
    "/search?q=mesa",
    *("accessRequests", "watches", "news", "/news", "/proposals?state=", "/admin/duplicates"),
]
OF_AN_INSTITUTION = [
    *("/id/{}", "/id/{}/institution", "/id/{}/institution/changes", "changes?maintainer={}"),
    *("proposals?maintainer={}", 'records?query=maintainer="{}"&facets=true&x-include=private'),
]
OF_A_RECORD = [
    *("/id/{}", "/id/{}?format=marcxml", "/id/{}?format=ric-o", f"{ENTITIES}/{{}}/revisions"),
    f"{ENTITIES}/{{}}/revisions/1",
]


class Day:
    """A day's work. Each `do_` method is one step, and returns its reply if it made a request."""

    def __init__(self, app, registry, seed):
        self.registry, self.random = registry, random.Random(seed)
        self.archives = Archives(registry, self.rows)
        users = sorted(EVERYONE - {"visitor"})
        tokens = {name: registry.tokens.create(OPERATOR, "", [], 1, name)[1] for name in users}
        self.clients = {name: Client(app, token=tokens.get(name)) for name in sorted(EVERYONE)}
        self.kept_from = defaultdict(frozenset)
        self.internal, self.suppressed, self.erased = set(), {}, set()
        self.born_in, self.typed = defaultdict(set), set()
        self.secret_units, self.days, self.mailed = {}, 0, []
        registry.mailer.send = lambda *mail: self.mailed.append(mail)
        self.count, self.log, self.touched = 0, [], []

    def word(self, kept_from=frozenset()):
        self.count += 1
        self.kept_from[word := f"zq{self.count:04}x"] = frozenset(kept_from)
        return word

    def note(self):
        self.internal.add(word := self.word())
        return word

    def publish(self, shown):
        for word in words_in(shown):
            self.kept_from[word] = frozenset()

    def hidden_from(self, user):
        hidden = {word for word, users in self.kept_from.items() if user in users}
        hidden |= self.internal if user in NOT_NATIONAL else set()
        hidden = hidden - self.archives.known[user] | self.erased
        return hidden | (self.suppressed.keys() if user != "admin" else set())

    def send(self, user, method, address, body=None, **query):
        before = method != "GET" and user in NOT_NATIONAL and self.archives.snapshot()
        reply = self.clients[user].send(method, address, body, **query)
        asked = (user, method, address, body, query, reply.status_code)
        self.log += [asked] * (method != "GET")
        assert reply.status_code < 500, (asked, self.log)
        assert not words_in(reply.text) & self.hidden_from(user), (asked, reply.text, self.log)
        assert not (before and self.archives.trespasses(user, before)), self.log
        if method != "GET" and reply.status_code < 300:
            self.archives.hand_over(self.hidden_from(user) - words_in(body))
        return reply

    def rows(self, statement, *values):
        with self.registry.database.reading() as connection:
            return sql.rows(connection, statement, values)

    def someone(self, *usual):
        return self.random.choice(usual if self.random.random() < 0.85 else sorted(EVERYONE))

    def member(self):
        return self.random.choice(sorted(MEMBERS))

    def maintainer(self, identifier):
        found = self.rows("SELECT maintainer FROM records WHERE key = ?", key_of(identifier))
        return found[0][0] if found else None

    def keeper(self, identifier):
        """Someone who may change the record."""
        return self.random.choice(["editor", *self.archives.people_of(self.maintainer(identifier))])

    def may_change(self, user, *identifiers):
        people = (self.archives.people_of(self.maintainer(one)) for one in identifiers)
        return user in ("editor", "admin") or all(user in some for some in people)

    def editor_for(self, identifier):
        """Usually one who may, and now and then a member of either institution."""
        return self.someone(*[self.keeper(identifier)] * 4, self.member())

    def some_record(self, state="live", beside=None):
        """Not an institution. With `beside`, often one of the same maintainer."""
        statement = "SELECT key FROM records WHERE kind = 'p' AND state = ? AND key > ? ORDER BY 1"
        rows = self.rows(statement, state, key_of(self.archives["annex"]))
        found = [identifier_of(row[0]) for row in rows]
        if beside and self.random.random() < 0.6:
            own = self.maintainer(beside)
            found = [one for one in found if one != beside and self.maintainer(one) == own] or found
        self.touched.append(self.random.choice(found or ["fnaa:p:9999"]))
        return self.touched[-1]

    def whole(self, identifier):
        reply = self.send("admin", "GET", f"{ENTITIES}/{identifier}")
        return reply.json if reply.status_code == 200 else {}

    def content(self, user, is_public):
        """Its author knows it. The other outsiders may not, unless it is public."""
        kept_from = frozenset() if is_public else NOT_NATIONAL - {user}
        texts = f"Mesa {self.word(kept_from)}", self.word(kept_from), self.note()
        self.archives.tell(user, words_in(texts))
        return texts

    def do_create(self):
        user, public = self.someone("editor", "admin", *sorted(MEMBERS)), self.random.random() < 0.6
        name, history, note = self.content(user, public)
        body = {"authorizedFormsOfName": entries(name), "history": entries(history)}
        body |= {"internalNotes": entries(note), "publicEntity": public}
        reply = self.send(user, "POST", ENTITIES, body)
        self.touched += re.findall(r"fnaa:p:\d+", reply.text)[:1]
        self.born_in[self.touched[-1] if reply.status_code == 201 else ""] |= words_in(body)
        self.typed.add(history)
        return reply

    def changed(self, user, identifier, is_public):
        """The record as the user reads it, with a new history and perhaps a note."""
        read = self.send(user, "GET", f"{ENTITIES}/{identifier}")
        if read.status_code != 200:
            return None
        _, history, note = self.content(user, is_public and read.json["publicEntity"])
        self.born_in[identifier] |= {history, note}
        self.typed.add(history)
        body = read.json | {"history": entries(history)}
        notes = [*body.pop("internalNotes", ()), {"value": note}]
        return body | ({"internalNotes": notes} if self.random.random() < 0.4 else {})

    def do_edit(self):
        user = self.editor_for(identifier := self.some_record())
        body = self.changed(user, identifier, True)
        return body and self.send(user, "PUT", f"{ENTITIES}/{identifier}", body)

    def do_publish_or_withhold(self):
        if body := self.whole(identifier := self.some_record()):
            body["publicEntity"] = not body["publicEntity"]
            self.publish(body if body["publicEntity"] else "")
            return self.send(self.keeper(identifier), "PUT", f"{ENTITIES}/{identifier}", body)
        return None

    def do_relate(self):
        type_ = self.random.choice(["isSubordinateOf", "isAssociatedWith"])
        body = {"type": type_, "domain": self.some_record(), "range": self.some_record()}
        address = self.random.choice(["relationships"] * 2 + ["proposals/relationships"])
        return self.send(
            self.someone(self.keeper(body["range"]), "contributor"), "POST", address, body
        )

    def do_propose(self):
        user, identifier = (
            self.someone("contributor", "reviewer", self.member(), self.member()),
            self.some_record(),
        )
        body = self.changed(user, identifier, False)
        return body and self.send(user, "PUT", f"proposals/{ENTITIES}/{identifier}", body)

    def do_propose_new(self):
        name, history, note = self.content(user := self.someone(self.member()), False)
        body = record(name, self.random.random() < 0.5, history=history, internalNotes=note)
        return self.send(user, "POST", f"proposals/{ENTITIES}", body)

    def do_propose_merge(self):
        duplicate = self.some_record(beside=(survivor := self.some_record()))
        user = self.someone("contributor", self.keeper(duplicate))
        address = f"proposals/{ENTITIES}/{survivor}/merge"
        return self.send(user, "POST", address, {"duplicate": duplicate})

    def do_decide(self):
        waiting = self.rows("SELECT id FROM proposals WHERE state IN ('submitted', 'underReview')")
        if not waiting:
            return None
        address = f"proposals/{self.random.choice(sorted(waiting))[0]}"
        managers = [f"{town}-manager" for town in TOWNS]
        managers = [one for one in managers if self.send(one, "GET", address).status_code == 200]
        user = self.someone("reviewer", "admin", *managers * 4)
        shown = self.send(user, "GET", address)
        if shown.status_code != 200 or self.random.random() < 0.15:
            return self.send(user, "POST", f"{address}/reject", {"note": "Não."})
        self.touched += [shown.json["record"]] * ("fnaa:p" in str(shown.json["record"]))
        if "accept" in shown.json["actions"] and shown.json["proposed"].get("publicEntity"):
            self.publish([shown.json["proposed"], shown.json["relations"]])
        return self.send(user, "POST", f"{address}/accept")

    def do_import(self):
        user = self.someone("editor", "admin", "contributor", self.member(), self.member())
        task = self.random.choice(["preview", "propose", *["load"] * 3 * (user not in OUTSIDERS)])
        identifier, private = f"A{self.random.randrange(4)}", self.random.random() < 0.4
        found = self.rows("SELECT record FROM origins WHERE identifier = ?", identifier)
        targets = [identifier_of(row[0]) for row in found]
        # What goes into a record that an editor has published or merged is public with it.
        stored = [self.clients["admin"].get(f"/id/{target}", None) for target in targets]
        is_public = any(one.status_code == 301 or one.json.get("publicEntity") for one in stored)
        # Another institution's record of the same source is not the one that is loaded into.
        if self.archives.institutions().get(user) not in map(self.maintainer, targets):
            is_public |= not private
        name, history, note = self.content(user, is_public and task == "load")
        if self.random.random() < 0.5:
            file = f"Name,Id,History,internalNotes\n{name},{identifier},{history},{note}"
        else:
            described = f'<biogHist><p>{history}</p><p audience="internal">{note}</p></biogHist>'
            related = relation("hierarchical-parent", f"A{self.random.randrange(4)}", "Outra")
            file = eac(identifier, name, "", described, related)
        # Every version is all new words, so nothing in it shows that it is one.
        query = {"task": task, "private": private, "sameSource": True}
        reply = self.send(user, "POST", "imports", file, **query)
        if task == "load" and reply.status_code == 202 and reply.json["counts"]["created"]:
            [item] = self.send(user, "GET", f"imports/{reply.json['id']}/items").json["records"]
            self.born_in[item["identifier"]] |= words_in(file)
            targets.append(item["identifier"])
        self.touched += targets
        return reply

    def do_import_finding_aid(self):
        """One of two fonds with no agency and one identifier, or a series of its own file."""
        user = self.someone("editor", "admin", "contributor", self.member())
        task = self.random.choice(["preview", "propose", *["load"] * 3 * (user not in OUTSIDERS)])
        title, number = self.random.choice(["Cabido", "Liga"]), self.random.randrange(3)
        # Each is always withheld, or always public, and nothing else here publishes a unit.
        secret = self.secret_units.setdefault((title, number), self.word(NOT_NATIONAL))
        parts = [
            unit(f"Mesa {n}", id=f"c{n}", code=f"PT/ADX/{title}/{n}")
            for n in self.random.sample(range(3), self.random.randrange(4))
        ]
        file = ead(title, *parts, code=f"PT/ADX/{title}")
        if user not in OUTSIDERS and self.random.random() < 0.4:
            code = f"PT/ADX/{title}/{number}/1"
            self.archives.tell(user, {secret})
            file = ead(f"Mesa {secret}", id=code, code=code, level="file", audience="internal")
        return self.send(user, "POST", "imports", file, task=task, prune=True)

    def do_undo(self):
        if found := self.rows("SELECT id, author FROM imports WHERE task <> 'preview' ORDER BY 1"):
            number, author = self.random.choice(found[-3:])
            return self.send(self.someone(author, "admin"), "POST", f"imports/{number}/undo")
        return None

    def do_merge(self):
        duplicate = self.some_record(beside=(survivor := self.some_record()))
        user = self.editor_for(survivor)
        address, body = f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate}
        preview = self.send(user, "POST", address, body, preview=True)
        if self.may_change(user, survivor, duplicate) and preview.json.get("publicEntity"):
            self.publish(preview.text)
        return self.send(user, "POST", address, body)

    def do_unmerge(self):
        user = self.editor_for(identifier := self.some_record("merged"))
        return self.send(user, "POST", f"{ENTITIES}/{identifier}/unmerge")

    def do_transfer(self):
        """Only an administrator can, which `send` checks of the others."""
        if not (body := self.whole(identifier := self.some_record())):
            return None
        address, town = f"{ENTITIES}/{identifier}", self.random.choice([*TOWNS, "annex", None])
        moved = {"maintainer": self.archives[town] if town else ""}
        if (read := self.send(user := self.member(), "GET", address)).status_code == 200:
            self.send(user, "PUT", address, read.json | moved)
        if self.random.random() < 0.5:
            return self.send("admin", "PUT", address, body | moved)
        found = moved | {"query": f'authorityRecordIdentifier="{identifier}"'}
        assert self.send(user, "POST", "records/maintainer", found).status_code == 403
        return self.send("admin", "POST", "records/maintainer", found)

    def do_watch(self):
        address = f"{ENTITIES}/{self.some_record()}/watch"
        replies = [self.send(user, "PUT", address) for user in sorted(EVERYONE)]
        return min(replies, key=lambda reply: reply.status_code)

    def send_daily_mail(self):
        self.days += 1
        self.registry.daily_mail.deliver(datetime.now(UTC) + timedelta(days=self.days))

    def do_merge_institutions(self):
        """The annex may stay merged. Braga and Faro soon part, so as to have secrets again."""
        town, other = self.random.sample(TOWNS, 2)
        duplicate = self.archives[self.random.choice([other, "annex", "annex"])]
        unmerge = f"{ENTITIES}/{duplicate}/unmerge"
        if not self.whole(duplicate):
            return self.send("admin", "POST", unmerge)
        merge, body = f"{ENTITIES}/{self.archives[town]}/merge", {"duplicate": duplicate}
        assert self.send(f"{town}-manager", "POST", merge, body).status_code == 403
        reply = self.send("admin", "POST", merge, body)
        if duplicate == self.archives[other]:
            self.do_edit()
            self.look_everywhere()
            assert self.send("admin", "POST", unmerge).status_code == 200
        return reply

    def do_ask_to_join(self):
        """The reader is taken in as a reader, which shows them nothing more, or is turned down."""
        town, note = self.random.choice(TOWNS), self.word(EVERYONE - {"reader", "admin"})
        self.send("admin", "PUT", "users/reader", {"institution": None})
        body = {"institution": self.archives[town], "note": note}
        address = self.send("reader", "POST", "accessRequests", body).headers["Location"]
        for other in sorted(MEMBERS - {f"{town}-manager"}):
            self.send(other, "GET", address)
            assert self.send(other, "POST", f"{address}/reject", {"note": "Não."}).status_code > 400
        step, body = self.random.choice([("accept", {"group": "readers"}), ("reject", {})])
        return self.send(f"{town}-manager", "POST", f"{address}/{step}", body | {"note": "Visto."})

    def do_revert(self):
        user = self.editor_for(one := self.some_record())
        address = f"{ENTITIES}/{one}/revisions/1"
        shown = self.send(user, "GET", address)
        if self.may_change(user, one) and self.whole(one).get("publicEntity"):
            self.publish(shown.json.get("record"))
        return self.send(user, "POST", f"{address}/revert")

    def do_suppress(self):
        """Every revision that has some word which an edit has since taken out."""
        places = defaultdict(list)
        statement = (
            "SELECT subject, number, number = revision, document FROM revisions "
            "JOIN records ON key = subject WHERE kind = 'p' ORDER BY 1, 2"
        )
        for key, number, is_current, document in self.rows(statement):
            for word in words_in(document) & self.typed:
                address = f"{ENTITIES}/fnaa:p:{key % 10**12}/revisions/{number}"
                places[word].append(None if is_current else address)
        proposed = words_in(self.rows("SELECT document FROM proposals WHERE state <> 'accepted'"))
        gone = sorted(
            w for w in places.keys() - proposed - self.suppressed.keys() if all(places[w])
        )
        if not gone:
            return None
        word = self.random.choice(gone)
        assert self.send("editor", "POST", f"{places[word][0]}/suppress").status_code == 403
        replies = [
            self.send("admin", "POST", f"{one}/suppress", note="RGPD") for one in places[word]
        ]
        if all(reply.status_code == 200 for reply in replies):
            self.suppressed[word] = places[word]
        self.touched += re.findall(r"fnaa:p:\d+", places[word][0])
        return replies[0]

    def do_unsuppress(self):
        if not self.suppressed:
            return None
        address = self.suppressed[self.random.choice(sorted(self.suppressed))][0]
        self.suppressed = {w: found for w, found in self.suppressed.items() if address not in found}
        return self.send("admin", "POST", f"{address}/unsuppress")

    def do_remove(self):
        user = self.editor_for(identifier := self.some_record())
        return self.send(user, "DELETE", f"{ENTITIES}/{identifier}")

    def do_erase(self):
        identifier = self.some_record("removed")
        reply = self.send(self.someone("admin"), "DELETE", f"recycleBin/{identifier}")
        if reply.status_code == 204:
            self.erased |= self.born_in[identifier]
            for table in tables.metadata.tables:
                rows = [
                    [bytes(v) if isinstance(v, memoryview) else v for v in row]
                    for row in self.rows(f"SELECT * FROM {table}")
                ]
                assert not words_in(rows) & self.erased, (
                    table,
                    words_in(rows) & self.erased,
                    self.log,
                )
        return reply

    def look_everywhere(self):
        addresses = [address.format(one) for one in {*self.touched} for address in OF_A_RECORD]
        latest = [self.rows(f"SELECT max(id) FROM {t}")[0][0] for t in ("proposals", "imports")]
        addresses += [f"proposals/{self.random.randint(1, latest[0] or 1)}"]
        addresses += [f"proposals/{latest[0]}", f"imports/{latest[1]}/items"]
        institution = self.archives[self.random.choice([*TOWNS, "annex"])]
        lists = [*LISTS, *(address.format(institution) for address in OF_AN_INSTITUTION)]
        for user in (
            "visitor",
            "contributor",
            self.random.choice(["reader", "editor", "reviewer"]),
            *(f"{town}-{self.random.choice(['editor', 'manager', 'manager'])}" for town in TOWNS),
        ):
            # What shows in a list stays there for some steps, so a few lists a step will do.
            for address in (*addresses, *self.random.sample(lists, len(lists) // 4)):
                is_page = address.startswith("/id/") and "?" not in address
                self.send(user, "GET", address, headers={"Accept": "text/html"} if is_page else {})
            for word in sorted(self.hidden_from(user))[-2:]:
                options = {"x-include": "private", "facets": True}
                found = self.send(user, "GET", "records", query=word, **options).json
                assert found["total"] == 0, (user, word, self.log)
                assert "fnaa:p:" not in str(found["facets"]), (user, word, self.log)
        self.mailed.clear()
        self.send_daily_mail()
        queued = self.rows("SELECT address, subject, text FROM outbox")
        for address, *mail in (*queued, *self.mailed):
            assert not words_in(mail) & self.hidden_from(address.partition("@")[0]), (
                mail,
                self.log,
            )
        assert [*maintenance.check(self.registry.database)] == [], self.log
        self.touched.clear()


OFTEN = {"create": 2, "edit": 3, "import": 4, "decide": 3, "propose": 2, "relate": 2, "merge": 2}
OFTEN["import_finding_aid"] = 3
ACTS = [
    name[3:] for name in dir(Day) if name.startswith("do_") for _ in range(OFTEN.get(name[3:], 1))
]


@pytest.fixture
def settings(settings, seed):
    return replace(
        settings, smtp_host="127.0.0.1", two_stage_review=seed % 2 == 1, access_log=False
    )


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_secret_shows_and_nothing_is_damaged(app, registry, seed):
    day, done = Day(app, registry, seed), Counter()
    rounds = [day.random.sample(ACTS, len(ACTS)) for _ in range(STEPS // len(ACTS) + 1)]
    for act in ["create"] * 8 + [act for one in rounds for act in one][:STEPS]:
        reply = getattr(day, f"do_{act}")()
        done[act] += bool(reply) and reply.status_code < 300
        day.look_everywhere()
    # A day on which most things were refused would prove little.
    assert len(+done) >= len(set(ACTS)) - 2, done

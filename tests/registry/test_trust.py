"""Users of every group act at random. After each step no secret shows, and nothing is damaged.

Every text is a new word. A word is kept from some users until one who read it publishes it on
purpose. TEST_TRUST_SEEDS and TEST_TRUST_STEPS make the run longer.
"""

import os
import random
import re
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from fnaa.registry import maintenance
from fnaa.registry.permissions import OPERATOR
from fnaa.store import sql, tables
from tests.clients import ENTITIES, Client, entries
from tests.databases import USERS
from tests.finding_aids import ead, unit
from tests.imports import eac, relation

SEEDS, STEPS = (int(os.environ.get(f"TEST_TRUST_{n}", d)) for n, d in [("SEEDS", 2), ("STEPS", 90)])
WORD = re.compile(r"zq[0-9]{4}x")
EVERYONE = frozenset({"visitor", *USERS})
OUTSIDERS = frozenset({"visitor", "reader", "contributor"})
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
]
OF_A_RECORD = [
    *("/id/{}", "/id/{}?format=marcxml", "/id/{}?format=ric-o", f"{ENTITIES}/{{}}/revisions"),
    f"{ENTITIES}/{{}}/revisions/1",
]


def words_in(value):
    return set(WORD.findall(str(value)))


class Day:
    """A day's work. Each `do_` method is one step, and returns its reply if it made a request."""

    def __init__(self, app, registry, seed):
        self.registry, self.random = registry, random.Random(seed)
        tokens = {name: registry.tokens.create(OPERATOR, "", [], 1, name)[1] for name in USERS}
        self.clients = {name: Client(app, token=tokens.get(name)) for name in sorted(EVERYONE)}
        self.kept_from = defaultdict(frozenset)
        self.internal, self.suppressed, self.erased = set(), {}, set()
        self.born_in, self.typed = defaultdict(set), set()
        self.secret_units = {}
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
        hidden = {word for word, users in self.kept_from.items() if user in users} | self.erased
        hidden |= self.internal if user in OUTSIDERS else set()
        return hidden | (self.suppressed.keys() if user != "admin" else set())

    def send(self, user, method, address, body=None, **query):
        reply = self.clients[user].send(method, address, body, **query)
        asked = (user, method, address, body, query, reply.status_code)
        self.log += [asked] * (method != "GET")
        assert reply.status_code < 500, (asked, self.log)
        assert not words_in(reply.text) & self.hidden_from(user), (asked, reply.text, self.log)
        return reply

    def rows(self, statement, *values):
        with self.registry.database.reading() as connection:
            return sql.rows(connection, statement, values)

    def someone(self, *usual):
        return self.random.choice(usual if self.random.random() < 0.85 else sorted(EVERYONE))

    def some_record(self, state="live"):
        keys = self.rows("SELECT key FROM records WHERE kind = 'p' AND state = ? ORDER BY 1", state)
        self.touched.append(f"fnaa:p:{self.random.choice(keys or [[1]])[0] % 10**12}")
        return self.touched[-1]

    def whole(self, identifier):
        reply = self.send("admin", "GET", f"{ENTITIES}/{identifier}")
        return reply.json if reply.status_code == 200 else {}

    def content(self, user, is_public):
        """Its author knows it. The other outsiders may not, unless it is public."""
        kept_from = frozenset() if is_public else OUTSIDERS - {user}
        return f"Mesa {self.word(kept_from)}", self.word(kept_from), self.note()

    def do_create(self):
        user, public = self.someone("editor", "admin"), self.random.random() < 0.6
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
        user, identifier = self.someone("editor", "admin"), self.some_record()
        body = self.changed(user, identifier, True)
        return body and self.send(user, "PUT", f"{ENTITIES}/{identifier}", body)

    def do_publish_or_withhold(self):
        if body := self.whole(identifier := self.some_record()):
            body["publicEntity"] = not body["publicEntity"]
            self.publish(body if body["publicEntity"] else "")
            return self.send("editor", "PUT", f"{ENTITIES}/{identifier}", body)
        return None

    def do_relate(self):
        type_ = self.random.choice(["isSubordinateOf", "isAssociatedWith"])
        body = {"type": type_, "domain": self.some_record(), "range": self.some_record()}
        address = self.random.choice(["relationships"] * 2 + ["proposals/relationships"])
        return self.send(self.someone("editor", "contributor"), "POST", address, body)

    def do_propose(self):
        user, identifier = self.someone("contributor", "reviewer"), self.some_record()
        body = self.changed(user, identifier, False)
        return body and self.send(user, "PUT", f"proposals/{ENTITIES}/{identifier}", body)

    def do_propose_merge(self):
        address = f"proposals/{ENTITIES}/{self.some_record()}/merge"
        user = self.someone("contributor", "editor")
        return self.send(user, "POST", address, {"duplicate": self.some_record()})

    def do_decide(self):
        waiting = self.rows("SELECT id FROM proposals WHERE state IN ('submitted', 'underReview')")
        if not waiting:
            return None
        user, address = (
            self.someone("reviewer", "admin"),
            f"proposals/{self.random.choice(sorted(waiting))[0]}",
        )
        shown = self.send(user, "GET", address)
        if shown.status_code != 200 or self.random.random() < 0.15:
            return self.send(user, "POST", f"{address}/reject", {"note": "Não."})
        self.touched += [shown.json["record"]] * ("fnaa:p" in str(shown.json["record"]))
        if "accept" in shown.json["actions"] and shown.json["proposed"].get("publicEntity"):
            self.publish([shown.json["proposed"], shown.json["relations"]])
        return self.send(user, "POST", f"{address}/accept")

    def do_import(self):
        user = self.someone("editor", "admin", "contributor")
        task = self.random.choice(["preview", "propose", *["load"] * 3 * (user not in OUTSIDERS)])
        identifier, private = f"A{self.random.randrange(4)}", self.random.random() < 0.4
        found = self.rows("SELECT record FROM origins WHERE identifier = ?", identifier)
        target = f"fnaa:p:{found[0][0] % 10**12}" if found else ""
        # What goes into a record that an editor has published or merged is public with it.
        stored = self.clients["admin"].get(f"/id/{target}", None) if found else None
        is_public = (
            (stored.status_code == 301 or stored.json.get("publicEntity")) if found else not private
        )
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
            self.born_in[target := item["identifier"]] |= words_in(file)
        self.touched += [target] * bool(target)
        return reply

    def do_import_finding_aid(self):
        """One of two fonds with no agency and one identifier, or a series of its own file."""
        user = self.someone("editor", "admin", "contributor")
        task = self.random.choice(["preview", "propose", *["load"] * 3 * (user not in OUTSIDERS)])
        title, number = self.random.choice(["Cabido", "Liga"]), self.random.randrange(3)
        # Each is always withheld, or always public, and nothing else here publishes a unit.
        secret = self.secret_units.setdefault((title, number), self.word(OUTSIDERS))
        parts = [
            unit(f"Mesa {n}", id=f"c{n}", code=f"PT/ADX/{title}/{n}")
            for n in self.random.sample(range(3), self.random.randrange(4))
        ]
        file = ead(title, *parts, code=f"PT/ADX/{title}")
        if user not in OUTSIDERS and self.random.random() < 0.4:
            code = f"PT/ADX/{title}/{number}/1"
            file = ead(f"Mesa {secret}", id=code, code=code, level="file", audience="internal")
        return self.send(user, "POST", "imports", file, task=task, prune=True)

    def do_undo(self):
        if found := self.rows("SELECT id, author FROM imports WHERE task <> 'preview' ORDER BY 1"):
            number, author = self.random.choice(found[-3:])
            return self.send(self.someone(author, "admin"), "POST", f"imports/{number}/undo")
        return None

    def do_merge(self):
        user, survivor, duplicate = self.someone("editor"), self.some_record(), self.some_record()
        address, body = f"{ENTITIES}/{survivor}/merge", {"duplicate": duplicate}
        preview = self.send(user, "POST", address, body, preview=True)
        if user in ("editor", "admin") and preview.json.get("publicEntity"):
            self.publish(preview.text)
        return self.send(user, "POST", address, body)

    def do_unmerge(self):
        address = f"{ENTITIES}/{self.some_record('merged')}/unmerge"
        return self.send(self.someone("editor"), "POST", address)

    def do_revert(self):
        user, address = (
            self.someone("editor"),
            f"{ENTITIES}/{(one := self.some_record())}/revisions/1",
        )
        shown = self.send(user, "GET", address)
        if user in ("editor", "admin") and self.whole(one).get("publicEntity"):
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
        return self.send(self.someone("editor"), "DELETE", f"{ENTITIES}/{self.some_record()}")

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
        for user in (
            "visitor",
            "contributor",
            self.random.choice(["reader", "editor", "reviewer"]),
        ):
            for address in (*addresses, *LISTS):
                is_page = address.startswith("/id/") and "?" not in address
                self.send(user, "GET", address, headers={"Accept": "text/html"} if is_page else {})
            for word in sorted(self.hidden_from(user))[-2:]:
                found = self.send(user, "GET", "records", query=word, **{"x-include": "private"})
                assert found.json["total"] == 0, (user, word, self.log)
        for address, *mail in self.rows("SELECT address, subject, text FROM outbox"):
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
    for act in ["create"] * 4 + [act for one in rounds for act in one][:STEPS]:
        reply = getattr(day, f"do_{act}")()
        done[act] += bool(reply) and reply.status_code < 300
        day.look_everywhere()
    # A day on which most things were refused would prove little.
    assert len(+done) >= len(set(ACTS)) - 2, done

"""What the people of two archives may come to know and may change, worked out from the tables."""

import re
from collections import defaultdict

from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.registry.permissions import INSTITUTION_EDITORS, INSTITUTION_MANAGERS, OPERATOR
from fnaa.store.principals import USER
from tests.clients import record

WORD = re.compile(r"zq[0-9]{4}x")
TOWNS = ("braga", "faro")
ROLES = {"editor": INSTITUTION_EDITORS, "manager": INSTITUTION_MANAGERS}
MEMBERS = frozenset(f"{town}-{role}" for town in TOWNS for role in ROLES)

_HELD = """
    WITH RECURSIVE own (key) AS (SELECT key FROM records WHERE maintainer = {0}),
    absorbed (key) AS (SELECT key FROM own
        UNION SELECT r.key FROM records r JOIN absorbed a ON r.merged_into = a.key)
    SELECT document FROM revisions WHERE subject IN (SELECT key FROM own)
    UNION ALL SELECT document || appraised || source FROM proposals
        WHERE action <> 'merge' AND (subject IN (SELECT key FROM own)
            OR subject IN (SELECT key FROM absorbed JOIN records USING (key) WHERE public)
            OR (subject IS NULL AND institution = {0}))
    UNION ALL SELECT note FROM access_requests WHERE institution = {0}
"""


def words_in(value):
    return set(WORD.findall(str(value)))


class Archives:
    """Braga and Faro have people. The annex has none, and only ever gets records."""

    def __init__(self, registry, rows):
        self.rows, self.known = rows, defaultdict(set)
        self.records = {
            town: registry.records.create(OPERATOR, PRODUCING_ENTITIES, record(f"Arquivo {town}"))
            for town in (*TOWNS, "annex")
        }
        for name in sorted(MEMBERS):
            town, role = name.split("-")
            user = {"name": name, "email": f"{name}@example.org", "groups": [ROLES[role]]}
            registry.directory.create(OPERATOR, USER, user | {"institution": self[town]})

    def __getitem__(self, town):
        return self.records[town].identifier

    def institutions(self):
        found = self.rows("SELECT name, institution FROM principals")
        return {name: institution for name, institution in found if name in MEMBERS}

    def people_of(self, institution):
        return sorted(name for name, its in self.institutions().items() if its == institution)

    def tell(self, user, words):
        """What someone writes is no secret from their colleagues."""
        for colleague in self.people_of(self.institutions()[user]) if user in MEMBERS else ():
            self.known[colleague] |= words

    def hand_over(self, unknown):
        """An institution learns what is now in its records, or is proposed for them.

        Not the words `unknown` to whoever has just acted, or a leak would excuse itself.
        """
        for institution in set(self.institutions().values()):
            words = words_in(self.rows(_HELD.format(institution))) - unknown
            for name in self.people_of(institution):
                self.known[name] |= words

    def snapshot(self):
        """The revision and the maintainers of every record and relationship."""
        found = self.rows(
            "SELECT key, revision, maintainer, maintainer FROM records UNION ALL "
            "SELECT l.key, l.revision, d.maintainer, g.maintainer FROM relationships l "
            "LEFT JOIN records d ON d.key = l.domain_key "
            "LEFT JOIN records g ON g.key = l.range_key"
        )
        return {key: (revision, set(maintainers)) for key, revision, *maintainers in found}

    def trespasses(self, user, before):
        """What changed that was not the user's institution's. A named end may be joined to its."""
        own, after = self.institutions().get(user, "none"), self.snapshot()
        is_record = {row[0] for row in self.rows("SELECT key FROM records")}

        def is_allowed(key):
            then, now = ((one.get(key) or other[key])[1] for one, other in pairs)
            return then == now == {own} if key in is_record else own in then | now

        pairs = ((before, after), (after, before))
        changed = [key for key in before | after if before.get(key) != after.get(key)]
        return [key for key in changed if not is_allowed(key)]

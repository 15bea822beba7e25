"""The tables. `migrations/` must arrive at the same, which a test checks.

Times are UTC in ISO 8601 text, and documents JSON text, so both databases hold the same bytes.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

metadata = MetaData()

# SQLite keeps a row under its key only when the column is declared INTEGER.
Key = BigInteger().with_variant(Integer(), "sqlite")
# Compared byte by byte, whatever the locale of the database.
Ordered = Text().with_variant(Text(collation="C"), "postgresql")


def _key(name: str = "key") -> Column[Any]:
    return Column(name, Key, primary_key=True, autoincrement=False)


def _required(name: str, type_: Any = Text, **options: Any) -> Column[Any]:
    return Column(name, type_, nullable=False, **options)


def _reference(name: str, target: str, **options: Any) -> Column[Any]:
    return Column(name, Key, ForeignKey(target), autoincrement=False, **options)


def _partial_index(name: str, *columns: str, where: str) -> Index:
    return Index(name, *columns, sqlite_where=text(where), postgresql_where=text(where))


counters = Table(
    "counters",
    metadata,
    Column("name", Text, primary_key=True),
    _required("value", BigInteger),
)

secrets = Table("secrets", metadata, Column("name", Text, primary_key=True), _required("value"))

# Narrow on purpose: searches filter and sort here. The document is in the latest revision.
records = Table(
    "records",
    metadata,
    _key(),
    _required("kind"),
    _required("state"),
    _required("public", Boolean),
    _required("sort_key", Ordered),
    _required("revision", Integer),
    Column("type", Ordered),
    Column("earliest", Integer),
    Column("latest", Integer),
    _required("holding", Boolean),
    _required("member", Boolean),
    _required("warnings", Integer),
    _required("name"),
    _required("created", Ordered),
    _required("modified", Ordered),
    Column("merged_into", Key),
    # When what the public sees of it last changed, relationships included; null if never seen.
    Column("harvest_stamp", Ordered),
    # For checking and adding up the parts of a tree without reading their documents.
    Column("level_rank", Integer),
    Column("extent", Text),
    Column("maintainer", Key),
    Index("records_by_name", "sort_key", "key", "kind", "state", "public", "earliest", "latest"),
    Index("records_by_change", "modified", "key"),
    Index("records_by_harvest", "harvest_stamp", "key"),
    _partial_index("records_by_survivor", "merged_into", where="merged_into IS NOT NULL"),
    _partial_index("records_by_maintainer", "maintainer", "key", where="maintainer IS NOT NULL"),
    _partial_index("records_not_live", "state", "modified", where="state <> 'live'"),
)

revisions = Table(
    "revisions",
    metadata,
    _key("subject"),
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("action"),
    _required("at"),
    _required("author"),
    Column("note", Text),
    Column("reviewer", Text),
    Column("proposal", Key),
    Column("import_id", Key),
    _required("public", Boolean),
    _required("document"),
    _partial_index("revisions_by_import", "import_id", "subject", where="import_id IS NOT NULL"),
)

# The revisions whose text only administrators see.
suppressions = Table(
    "suppressions",
    metadata,
    _key("subject"),
    Column("number", Integer, primary_key=True, autoincrement=False),
    *map(_required, ("at", "author", "note")),
)

# The roles that records were published in and have lost, of which harvesters must hear.
former_roles = Table(
    "former_roles",
    metadata,
    _reference("record", "records.key", primary_key=True),
    Column("role", Text, primary_key=True),
)

# The institutions that records have left, of which their mirrors must hear: as the `public` saw
# it or not, and by which change in the feed. It does not follow a merge.
former_maintainers = Table(
    "former_maintainers",
    metadata,
    _key("maintainer"),
    _reference("record", "records.key", primary_key=True, index=True),
    Column("public", Boolean, primary_key=True),
    _required("sequence", Key),
)

# The revisions that gave a record to another institution, which their documents do not tell.
transfers = Table(
    "transfers",
    metadata,
    _reference("record", "records.key", primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("giver", Key),
    Column("taker", Key),
)

relationship_types = Table(
    "relationship_types",
    metadata,
    Column("name", Ordered, primary_key=True),
    _required("document"),
)

relationships = Table(
    "relationships",
    metadata,
    _key(),
    _required("type", Ordered),
    _reference("domain_key", "records.key"),
    _reference("range_key", "records.key"),
    _required("state"),
    _required("revision", Integer),
    _required("imported", Boolean),
    _required("position", Double),
    Column("awaited_identifier", Ordered),
    Column("awaited_uri", Ordered),
    Column("awaited_name", Ordered),
    _required("created", Ordered),
    _required("modified", Ordered),
    _required("document"),
    Index("relationships_by_ends", "domain_key", "range_key", "type"),
    Index("relationships_by_domain", "domain_key", "state", "type", "position", "key", "range_key"),
    Index("relationships_by_range", "range_key", "state", "type", "position", "key", "domain_key"),
    _partial_index(
        "relationships_by_identifier", "awaited_identifier", where="awaited_identifier IS NOT NULL"
    ),
    _partial_index("relationships_by_uri", "awaited_uri", where="awaited_uri IS NOT NULL"),
    _partial_index("relationships_by_name", "awaited_name", where="awaited_name IS NOT NULL"),
)

# Where imported records came from. `base` is the source's last version, where that differs
# from the revision it was saved as.
origins = Table(
    "origins",
    metadata,
    Column("identifier", Ordered, primary_key=True),
    Column("agency", Ordered, primary_key=True),
    Column("kind", Text, primary_key=True),
    _reference("record", "records.key", nullable=False, index=True),
    _required("revision", Integer),
    _required("outline", Boolean),
    Column("base", Text),
    Column("earlier_base", Text),
    Column("visibility", Text),
    Column("envelope", Ordered),
    Column("provenance", Text),
    _partial_index("origins_by_envelope", "envelope", where="envelope IS NOT NULL"),
    sqlite_with_rowid=False,
)

# Which source record stated which relationship.
statements = Table(
    "statements",
    metadata,
    _reference("record", "records.key", primary_key=True),
    Column("digest", Ordered, primary_key=True),
    _reference("relationship", "relationships.key", nullable=False, index=True),
    sqlite_with_rowid=False,
)

# Users and groups.
principals = Table(
    "principals",
    metadata,
    _key("id"),
    _required("kind"),
    _required("name", Ordered),
    _required("lowercase_name", Ordered),
    _required("created"),
    _required("title"),
    _required("email"),
    _required("disabled", Boolean),
    _required("password_hash"),
    Column("openid_subject", Text, unique=True),
    Column("institution", Key),
    Index("principals_by_name", "kind", "lowercase_name", unique=True),
)

memberships = Table(
    "memberships",
    metadata,
    _reference("member_id", "principals.id", primary_key=True),
    _reference("group_id", "principals.id", primary_key=True),
)

grants = Table(
    "grants",
    metadata,
    _reference("principal_id", "principals.id", primary_key=True),
    Column("permission", Ordered, primary_key=True),
)

tokens = Table(
    "tokens",
    metadata,
    _key("id"),
    _reference("user_id", "principals.id", nullable=False, index=True),
    _required("kind"),
    _required("name"),
    _required("digest", unique=True),
    _required("scope"),
    _required("created"),
    _required("expires", Ordered),
    Column("parent_id", Key),
)

access_requests = Table(
    "access_requests",
    metadata,
    _key("id"),
    _reference("user_id", "principals.id", nullable=False, index=True),
    _required("institution", Key, index=True),
    *map(_required, ("state", "note", "destination", "created", "modified")),
    *map(_required, ("decider", "group_name", "answer")),
)

attempts = Table(
    "attempts",
    metadata,
    Column("key", Text, primary_key=True),
    _required("count", Integer),
    _required("until", BigInteger, index=True),
)

# The replies to requests that came with an `Idempotency-Key`, kept for their retries.
replies = Table(
    "replies",
    metadata,
    Column("key", Text, primary_key=True),
    _required("request"),
    _required("until", BigInteger, index=True),
    _required("status", Integer),
    _required("headers"),
    _required("body"),
)

audit = Table(
    "audit",
    metadata,
    _key("id"),
    *map(_required, ("at", "actor", "action", "subject", "detail")),
)

outbox = Table(
    "outbox",
    metadata,
    _key("id"),
    *map(_required, ("address", "subject", "text")),
    _required("attempts", Integer),
    _required("due", Ordered),
)

changes = Table(
    "changes",
    metadata,
    _key("sequence"),
    _required("subject", Key),
    _required("revision", Integer),
    _required("action"),
    _required("at"),
    _required("public", Boolean),
    Index("changes_by_subject", "subject", "sequence"),
)

watches = Table(
    "watches",
    metadata,
    _reference("user_id", "principals.id", primary_key=True),
    _reference("record", "records.key", primary_key=True),
    _required("since", Ordered),
)

# How far along the feed each user has read and been mailed.
watchers = Table(
    "watchers",
    metadata,
    _reference("user_id", "principals.id", primary_key=True),
    _required("read_until", Key),
    _required("mailed_until", Key),
    _required("wants_mail", Boolean),
    _required("mail_due", Ordered),
)

# The records that relationships were moved away from, and by which revision.
former_ends = Table(
    "former_ends",
    metadata,
    _key("relationship"),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("record", Key, primary_key=True, autoincrement=False, index=True),
)

proposals = Table(
    "proposals",
    metadata,
    _key("id"),
    *map(_required, ("resource", "action", "author", "title", "note", "created", "modified")),
    _required("state", index=True),
    _required("author_id", Key, index=True),
    _required("revision", Integer),
    _required("document"),
    Column("subject", Key, index=True),
    Column("base", Integer),
    Column("domain_key", Key, index=True),
    Column("range_key", Key, index=True),
    Column("reviewer", Text),
    Column("appraiser", Text),
    _required("appraised"),
    Column("appraised_base", Integer),
    Column("import_id", Key, index=True),
    Column("digest", Text, index=True),
    _required("source"),
    # Of a merge: the revision of the duplicate that the reviewer is shown.
    Column("duplicate_base", Integer),
    # That of its author, which will maintain the record that it creates.
    Column("institution", Key),
)

proposal_events = Table(
    "proposal_events",
    metadata,
    _key("id"),
    _reference("proposal", "proposals.id", nullable=False, index=True),
    *map(_required, ("at", "actor", "action", "state", "note")),
)

imports = Table(
    "imports",
    metadata,
    _key("id"),
    *map(
        _required,
        ("name", "author", "task", "options", "runner", "tally", "columns", "failure", "created"),
    ),
    Column("author_id", Key),
    _required("state", index=True),
    _required("percent", Integer),
    _required("lease", Ordered),
    _required("attempt", Integer),
    _required("has_file", Boolean),
    _required("size", BigInteger),
)

import_files = Table(
    "import_files",
    metadata,
    _reference("import_id", "imports.id", primary_key=True),
    _key("number"),
    _required("piece", LargeBinary),
)

import_items = Table(
    "import_items",
    metadata,
    _reference("import_id", "imports.id", primary_key=True),
    _key("number"),
    _required("result"),
    _required("warned", Boolean),
    _required("identifier"),
    _required("item"),
)

# The catalogues that are harvested. `cursor` is a time by the source's clock, `due` one by ours.
harvest_sources = Table(
    "harvest_sources",
    metadata,
    _key("id"),
    _required("name", Ordered, unique=True),
    *map(_required, ("url", "prefix", "set_spec", "mode", "cursor")),
    _required("institution", Key),
    Column("interval_seconds", Integer),
    Column("due", Ordered),
    _required("failures", Integer),
)

harvest_runs = Table(
    "harvest_runs",
    metadata,
    _key("id"),
    _reference("source", "harvest_sources.id", nullable=False, index=True),
    *map(_required, ("state", "started", "finished", "since", "reached", "failure", "warnings")),
    _required("lease", Ordered),
    *(_required(name, Integer) for name in ("attempt", "pages", "records")),
    Column("import_id", Key),
)

# The pages of a list that is being fetched, until they become an import's file.
harvest_pages = Table(
    "harvest_pages",
    metadata,
    _reference("source", "harvest_sources.id", primary_key=True),
    _key("number"),
    *map(_required, ("response_date", "token", "digest", "warnings")),
    _required("records", Integer),
    _required("reply", LargeBinary),
)

# What each merge changed, for undoing it: the survivor's revision, and those of relationships.
merges = Table(
    "merges",
    metadata,
    _reference("duplicate", "records.key", primary_key=True),
    _required("revision", Integer),
    _required("relationships"),
)

# What belonged to an institution when it was merged into another, for undoing that.
former_belongings = Table(
    "former_belongings",
    metadata,
    _reference("institution", "records.key", primary_key=True),
    Column("sort", Text, primary_key=True),
    _key("belonging"),
)

duplicates = Table(
    "duplicates",
    metadata,
    _key("first"),
    Column("second", Key, primary_key=True, autoincrement=False, index=True),
    _required("score", Double),
    _required("reasons"),
    _required("dismissed", Boolean),
)

blocks = Table(
    "blocks",
    metadata,
    _key("block"),
    _key("year"),
    Column("record", Key, primary_key=True, autoincrement=False, index=True),
    sqlite_with_rowid=False,
)

# The rest is derived from the records, and can be rebuilt. See `indexing`.

names = Table(
    "names",
    metadata,
    _key("id"),
    _required("element"),
    _required("heading", Ordered),
    _required("bare_length", Integer),
    _required("size", Integer),
    _required("words", Ordered),
    Index("names_by_heading", "heading"),
)

texts = Table("texts", metadata, _key("id"), _required("words", Ordered))

identifiers = Table(
    "identifiers",
    metadata,
    Column("value", Ordered, primary_key=True),
    _key("record"),
    sqlite_with_rowid=False,
)

vocabulary = Table(
    "vocabulary",
    metadata,
    _key("id"),
    _required("word", Ordered, index=True),
    _required("sound", Ordered, index=True),
)

DERIVED = (names, texts, identifiers, vocabulary)

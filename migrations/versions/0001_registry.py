"""The registry's tables and text indexes."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
ORDERED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "attempts",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("until", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index(op.f("ix_attempts_until"), "attempts", ["until"])
    op.create_table(
        "audit",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "blocks",
        sa.Column("block", KEY, autoincrement=False, nullable=False),
        sa.Column("year", KEY, autoincrement=False, nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("block", "year", "record"),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_blocks_record"), "blocks", ["record"])
    op.create_table(
        "changes",
        sa.Column("sequence", KEY, autoincrement=False, nullable=False),
        sa.Column("subject", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("sequence"),
    )
    op.create_table(
        "counters",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "duplicates",
        sa.Column("first", KEY, autoincrement=False, nullable=False),
        sa.Column("second", KEY, autoincrement=False, nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.Column("reasons", sa.Text(), nullable=False),
        sa.Column("dismissed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("first", "second"),
    )
    op.create_index(op.f("ix_duplicates_second"), "duplicates", ["second"])
    op.create_table(
        "identifiers",
        sa.Column("value", ORDERED, nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("value", "record"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "imports",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("task", sa.Text(), nullable=False),
        sa.Column("options", sa.Text(), nullable=False),
        sa.Column("runner", sa.Text(), nullable=False),
        sa.Column("tally", sa.Text(), nullable=False),
        sa.Column("columns", sa.Text(), nullable=False),
        sa.Column("failure", sa.Text(), nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("author_id", KEY, nullable=True),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("percent", sa.Integer(), nullable=False),
        sa.Column("lease", ORDERED, nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=False),
        sa.Column("has_file", sa.Boolean(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(op.f("ix_imports_state"), "imports", ["state"])
    op.create_table(
        "names",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("element", sa.Text(), nullable=False),
        sa.Column("heading", ORDERED, nullable=False),
        sa.Column("bare_length", sa.Integer(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("words", ORDERED, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("names_by_heading", "names", ["heading"])
    op.create_table(
        "outbox",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("due", ORDERED, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "principals",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", ORDERED, nullable=False),
        sa.Column("lowercase_name", ORDERED, nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("disabled", sa.Boolean(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("openid_subject", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("openid_subject"),
    )
    op.create_index("principals_by_name", "principals", ["kind", "lowercase_name"], unique=True)
    op.create_table(
        "proposals",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("resource", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("modified", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("author_id", KEY, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("subject", KEY, nullable=True),
        sa.Column("base", sa.Integer(), nullable=True),
        sa.Column("domain_key", KEY, nullable=True),
        sa.Column("range_key", KEY, nullable=True),
        sa.Column("reviewer", sa.Text(), nullable=True),
        sa.Column("appraiser", sa.Text(), nullable=True),
        sa.Column("appraised", sa.Text(), nullable=False),
        sa.Column("appraised_base", sa.Integer(), nullable=True),
        sa.Column("import_id", KEY, nullable=True),
        sa.Column("digest", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(op.f("ix_proposals_author_id"), "proposals", ["author_id"])
    op.create_index(op.f("ix_proposals_digest"), "proposals", ["digest"])
    op.create_index(op.f("ix_proposals_domain_key"), "proposals", ["domain_key"])
    op.create_index(op.f("ix_proposals_import_id"), "proposals", ["import_id"])
    op.create_index(op.f("ix_proposals_range_key"), "proposals", ["range_key"])
    op.create_index(op.f("ix_proposals_state"), "proposals", ["state"])
    op.create_index(op.f("ix_proposals_subject"), "proposals", ["subject"])
    op.create_table(
        "records",
        sa.Column("key", KEY, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.Column("sort_key", ORDERED, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("type", ORDERED, nullable=True),
        sa.Column("earliest", sa.Integer(), nullable=True),
        sa.Column("latest", sa.Integer(), nullable=True),
        sa.Column("holding", sa.Boolean(), nullable=False),
        sa.Column("member", sa.Boolean(), nullable=False),
        sa.Column("warnings", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("created", ORDERED, nullable=False),
        sa.Column("modified", ORDERED, nullable=False),
        sa.Column("merged_into", KEY, nullable=True),
        sa.Column("harvest_stamp", ORDERED, nullable=True),
        sa.Column("level_rank", sa.Integer(), nullable=True),
        sa.Column("extent", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("records_by_change", "records", ["modified", "key"])
    op.create_index("records_by_harvest", "records", ["harvest_stamp", "key"])
    op.create_index(
        "records_by_name",
        "records",
        ["sort_key", "key", "kind", "state", "public", "earliest", "latest"],
    )
    op.create_index(
        "records_by_survivor",
        "records",
        ["merged_into"],
        sqlite_where=sa.text("merged_into IS NOT NULL"),
        postgresql_where=sa.text("merged_into IS NOT NULL"),
    )
    op.create_index(
        "records_not_live",
        "records",
        ["state", "modified"],
        sqlite_where=sa.text("state <> 'live'"),
        postgresql_where=sa.text("state <> 'live'"),
    )
    op.create_table(
        "relationship_types",
        sa.Column("name", ORDERED, nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "replies",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("request", sa.Text(), nullable=False),
        sa.Column("until", sa.BigInteger(), nullable=False),
        sa.Column("status", sa.Integer(), nullable=False),
        sa.Column("headers", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index(op.f("ix_replies_until"), "replies", ["until"])
    op.create_table(
        "revisions",
        sa.Column("subject", KEY, autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("reviewer", sa.Text(), nullable=True),
        sa.Column("proposal", KEY, nullable=True),
        sa.Column("import_id", KEY, nullable=True),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("subject", "number"),
    )
    op.create_index(
        "revisions_by_import",
        "revisions",
        ["import_id", "subject"],
        sqlite_where=sa.text("import_id IS NOT NULL"),
        postgresql_where=sa.text("import_id IS NOT NULL"),
    )
    op.create_table(
        "secrets",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "texts",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("words", ORDERED, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "vocabulary",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("word", ORDERED, nullable=False),
        sa.Column("sound", ORDERED, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(op.f("ix_vocabulary_sound"), "vocabulary", ["sound"])
    op.create_index(op.f("ix_vocabulary_word"), "vocabulary", ["word"])
    op.create_table(
        "grants",
        sa.Column("principal_id", KEY, autoincrement=False, nullable=False),
        sa.Column("permission", ORDERED, nullable=False),
        sa.ForeignKeyConstraint(["principal_id"], ["principals.id"]),
        sa.PrimaryKeyConstraint("principal_id", "permission"),
    )
    op.create_table(
        "import_files",
        sa.Column("import_id", KEY, autoincrement=False, nullable=False),
        sa.Column("number", KEY, autoincrement=False, nullable=False),
        sa.Column("piece", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["import_id"], ["imports.id"]),
        sa.PrimaryKeyConstraint("import_id", "number"),
    )
    op.create_table(
        "import_items",
        sa.Column("import_id", KEY, autoincrement=False, nullable=False),
        sa.Column("number", KEY, autoincrement=False, nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.Column("warned", sa.Boolean(), nullable=False),
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("item", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["import_id"], ["imports.id"]),
        sa.PrimaryKeyConstraint("import_id", "number"),
    )
    op.create_table(
        "memberships",
        sa.Column("member_id", KEY, autoincrement=False, nullable=False),
        sa.Column("group_id", KEY, autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["group_id"], ["principals.id"]),
        sa.ForeignKeyConstraint(["member_id"], ["principals.id"]),
        sa.PrimaryKeyConstraint("member_id", "group_id"),
    )
    op.create_table(
        "merges",
        sa.Column("duplicate", KEY, autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("relationships", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["duplicate"], ["records.key"]),
        sa.PrimaryKeyConstraint("duplicate"),
    )
    op.create_table(
        "origins",
        sa.Column("identifier", ORDERED, nullable=False),
        sa.Column("agency", ORDERED, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("outline", sa.Boolean(), nullable=False),
        sa.Column("base", sa.Text(), nullable=True),
        sa.Column("earlier_base", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.PrimaryKeyConstraint("identifier", "agency", "kind"),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_origins_record"), "origins", ["record"])
    op.create_table(
        "proposal_events",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("proposal", KEY, autoincrement=False, nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["proposal"], ["proposals.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(op.f("ix_proposal_events_proposal"), "proposal_events", ["proposal"])
    op.create_table(
        "relationships",
        sa.Column("key", KEY, autoincrement=False, nullable=False),
        sa.Column("type", ORDERED, nullable=False),
        sa.Column("domain_key", KEY, autoincrement=False, nullable=True),
        sa.Column("range_key", KEY, autoincrement=False, nullable=True),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("imported", sa.Boolean(), nullable=False),
        sa.Column("position", sa.Double(), nullable=False),
        sa.Column("awaited_identifier", ORDERED, nullable=True),
        sa.Column("awaited_uri", ORDERED, nullable=True),
        sa.Column("awaited_name", ORDERED, nullable=True),
        sa.Column("created", ORDERED, nullable=False),
        sa.Column("modified", ORDERED, nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["domain_key"], ["records.key"]),
        sa.ForeignKeyConstraint(["range_key"], ["records.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index(
        "relationships_by_domain",
        "relationships",
        ["domain_key", "state", "type", "position", "key", "range_key"],
    )
    op.create_index("relationships_by_ends", "relationships", ["domain_key", "range_key", "type"])
    op.create_index(
        "relationships_by_identifier",
        "relationships",
        ["awaited_identifier"],
        sqlite_where=sa.text("awaited_identifier IS NOT NULL"),
        postgresql_where=sa.text("awaited_identifier IS NOT NULL"),
    )
    op.create_index(
        "relationships_by_name",
        "relationships",
        ["awaited_name"],
        sqlite_where=sa.text("awaited_name IS NOT NULL"),
        postgresql_where=sa.text("awaited_name IS NOT NULL"),
    )
    op.create_index(
        "relationships_by_range",
        "relationships",
        ["range_key", "state", "type", "position", "key", "domain_key"],
    )
    op.create_index(
        "relationships_by_uri",
        "relationships",
        ["awaited_uri"],
        sqlite_where=sa.text("awaited_uri IS NOT NULL"),
        postgresql_where=sa.text("awaited_uri IS NOT NULL"),
    )
    op.create_table(
        "tokens",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("user_id", KEY, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("expires", ORDERED, nullable=False),
        sa.Column("parent_id", KEY, nullable=True),
        sa.ForeignKeyConstraint(["user_id"], ["principals.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("digest"),
    )
    op.create_index(op.f("ix_tokens_user_id"), "tokens", ["user_id"])
    op.create_table(
        "statements",
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("digest", ORDERED, nullable=False),
        sa.Column("relationship", KEY, autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.ForeignKeyConstraint(["relationship"], ["relationships.key"]),
        sa.PrimaryKeyConstraint("record", "digest"),
        sqlite_with_rowid=False,
    )
    op.create_index(op.f("ix_statements_relationship"), "statements", ["relationship"])
    for index in ("name_tokens", "text_tokens", "catalogue_tokens"):
        _create_text_index(index)


def _create_text_index(index: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        options = "content='', detail=none, columnsize=0, tokenize=\"ascii tokenchars '_'\""
        options += ", prefix='3 4'" * (index == "catalogue_tokens")
        op.execute(f"CREATE VIRTUAL TABLE {index} USING fts5(tokens, {options})")
    else:
        op.execute(f"CREATE TABLE {index} (id bigint PRIMARY KEY, tokens tsvector NOT NULL)")
        op.execute(f"CREATE INDEX {index}_gin ON {index} USING gin (tokens)")

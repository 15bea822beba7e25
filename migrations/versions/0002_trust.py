"""Institutions, suppressed revisions, former roles, and more of what sources and proposals said."""

import json
from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
ORDERED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "suppressions",
        sa.Column("subject", KEY, autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("subject", "number"),
    )
    _add_former_roles()
    op.add_column("origins", sa.Column("visibility", sa.Text()))
    op.add_column("origins", sa.Column("envelope", ORDERED))
    known = sa.text("envelope IS NOT NULL")
    op.create_index(
        "origins_by_envelope", "origins", ["envelope"], sqlite_where=known, postgresql_where=known
    )
    _add_provenance()
    op.add_column("proposals", sa.Column("duplicate_base", sa.Integer()))
    _withdraw_proposals_of_undone_imports()
    _keep_proposals_from_publishing()
    _add_institutions()
    _add_access_requests()
    _add_groups_of_institutions()
    _add_watches()
    _add_harvests()


def _add_institutions() -> None:
    op.add_column("records", sa.Column("maintainer", KEY))
    known = sa.text("maintainer IS NOT NULL")
    op.create_index(
        "records_by_maintainer",
        "records",
        ["maintainer", "key"],
        sqlite_where=known,
        postgresql_where=known,
    )
    op.add_column("principals", sa.Column("institution", KEY))
    op.add_column("proposals", sa.Column("institution", KEY))
    op.create_table(
        "former_maintainers",
        sa.Column("maintainer", KEY, autoincrement=False, nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("public", sa.Boolean(), nullable=False),
        sa.Column("sequence", KEY, nullable=False),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.PrimaryKeyConstraint("maintainer", "record", "public"),
    )
    op.create_index("ix_former_maintainers_record", "former_maintainers", ["record"])
    op.create_table(
        "transfers",
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("giver", KEY),
        sa.Column("taker", KEY),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.PrimaryKeyConstraint("record", "revision"),
    )
    op.create_table(
        "former_belongings",
        sa.Column("institution", KEY, autoincrement=False, nullable=False),
        sa.Column("sort", sa.Text(), nullable=False),
        sa.Column("belonging", KEY, autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["institution"], ["records.key"]),
        sa.PrimaryKeyConstraint("institution", "sort", "belonging"),
    )


def _add_harvests() -> None:
    def required(type_: sa.types.TypeEngine, names: str) -> list[sa.Column]:
        return [sa.Column(n, type_, autoincrement=False, nullable=False) for n in names.split()]

    op.create_table(
        "harvest_sources",
        *required(KEY, "id"),
        *required(ORDERED, "name"),
        *required(sa.Text(), "url prefix set_spec mode cursor"),
        *required(KEY, "institution"),
        sa.Column("interval_seconds", sa.Integer()),
        sa.Column("due", ORDERED),
        *required(sa.Integer(), "failures"),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("name"),
    )
    op.create_table(
        "harvest_runs",
        *required(KEY, "id source"),
        *required(sa.Text(), "state started finished since reached failure warnings"),
        *required(ORDERED, "lease"),
        *required(sa.Integer(), "attempt pages records"),
        sa.Column("import_id", KEY),
        sa.ForeignKeyConstraint(["source"], ["harvest_sources.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_harvest_runs_source", "harvest_runs", ["source"])
    op.create_table(
        "harvest_pages",
        *required(KEY, "source number"),
        *required(sa.Text(), "response_date token digest warnings"),
        *required(sa.Integer(), "records"),
        *required(sa.LargeBinary(), "reply"),
        sa.ForeignKeyConstraint(["source"], ["harvest_sources.id"]),
        sa.PrimaryKeyConstraint("source", "number"),
    )


def _add_watches() -> None:
    op.create_index("changes_by_subject", "changes", ["subject", "sequence"])
    op.create_table(
        "watches",
        sa.Column("user_id", KEY, autoincrement=False, nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("since", ORDERED, nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["principals.id"]),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.PrimaryKeyConstraint("user_id", "record"),
    )
    op.create_table(
        "watchers",
        sa.Column("user_id", KEY, autoincrement=False, nullable=False),
        sa.Column("read_until", KEY, nullable=False),
        sa.Column("mailed_until", KEY, nullable=False),
        sa.Column("wants_mail", sa.Boolean(), nullable=False),
        sa.Column("mail_due", ORDERED, nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["principals.id"]),
        sa.PrimaryKeyConstraint("user_id"),
    )
    op.create_table(
        "former_ends",
        sa.Column("relationship", KEY, autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("relationship", "revision", "record"),
    )
    op.create_index("ix_former_ends_record", "former_ends", ["record"])


def _add_access_requests() -> None:
    texts = "state note destination created modified decider group_name answer"
    op.create_table(
        "access_requests",
        sa.Column("id", KEY, autoincrement=False, nullable=False),
        sa.Column("user_id", KEY, autoincrement=False, nullable=False),
        sa.Column("institution", KEY, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in texts.split()),
        sa.ForeignKeyConstraint(["user_id"], ["principals.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    for column in ("user_id", "institution"):
        op.create_index(f"ix_access_requests_{column}", "access_requests", [column])


def _on_everything(operations: str, for_records: str, ending: str = "") -> list[str]:
    kinds = ("producingEntities", "functions", "culturalHeritageRecords", "externalResources")
    return [
        *(f"relationships.{operation}{ending}" for operation in operations.split()),
        *(f"{k}.{o}{ending}" for k in kinds for o in f"{operations} {for_records}".split()),
    ]


def _add_groups_of_institutions() -> None:
    """A new registry makes its own groups, and one that already has such a name keeps it."""
    editors = [
        *_on_everything(
            "read history proposeCreate proposeUpdate proposeRemove", "search proposeMerge"
        ),
        *_on_everything("create update remove restore revert", "readPrivate merge", ":own"),
        *("relationshipTypes.read", "changes.read", "imports.create"),
        *("account.manage", "account.tokens"),
    ]
    managers = [
        *editors,
        *_on_everything("decide validate", "", ":own"),
        *(f"users.{operation}:own" for operation in ("read", "create", "update", "remove")),
    ]
    bind = op.get_bind()
    groups = sa.text("SELECT lowercase_name FROM principals WHERE kind = 'group'")
    taken = set(bind.execute(groups).scalars())
    count = sa.text(
        "UPDATE counters SET value = value + 1 WHERE name = 'principals' RETURNING value"
    )
    add = sa.text(
        "INSERT INTO principals (id, kind, name, lowercase_name, created, title, email, disabled, "
        "password_hash) VALUES (:id, 'group', :name, lower(:name), :now, '', '', FALSE, '')"
    )
    grant = sa.text("INSERT INTO grants VALUES (:id, :permission)")
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    for name, permissions in (("institutionEditors", editors), ("institutionManagers", managers)):
        if taken and name.lower() not in taken:
            id_ = bind.execute(count).scalar_one()
            bind.execute(add, {"id": id_, "name": name, "now": now})
            bind.execute(grant, [{"id": id_, "permission": one} for one in permissions])


def _add_provenance() -> None:
    """What one import created is taken for one source, as its files were not noted."""
    op.add_column("origins", sa.Column("provenance", sa.Text()))
    op.execute(
        "UPDATE origins SET provenance = (SELECT CAST(import_id AS TEXT) FROM revisions "
        "WHERE subject = origins.record AND number = 1) WHERE NOT outline "
        "AND lower(agency) IN ('', 'legacyid', 'recordid', 'referencecode', 'unitid', 'local')"
    )


def _keep_proposals_from_publishing() -> None:
    """A proposed file used to make its private record public, though it had not said so."""
    bind = op.get_bind()
    found = sa.text(
        "SELECT p.id, p.document, p.appraised FROM proposals p "
        "JOIN revisions v ON v.subject = p.subject AND v.number = p.base "
        "WHERE p.state IN ('submitted', 'underReview', 'returned') AND p.action = 'update' "
        "AND p.source <> 'null' AND NOT v.public"
    )
    change = sa.text("UPDATE proposals SET document = :d, appraised = :a WHERE id = :id")
    for id_, *texts in bind.execute(found).all():
        document, appraised = (
            json.dumps(one and one | {"publicEntity": False}, ensure_ascii=False)
            for one in map(json.loads, texts)
        )
        bind.execute(change, {"d": document, "a": appraised, "id": id_})


def _withdraw_proposals_of_undone_imports() -> None:
    op.execute(
        "UPDATE proposals SET state = 'withdrawn' "
        "WHERE state IN ('submitted', 'underReview', 'returned') "
        "AND import_id IN (SELECT id FROM imports WHERE state = 'undone')"
    )


def _add_former_roles() -> None:
    op.create_table(
        "former_roles",
        sa.Column("record", KEY, autoincrement=False, nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record"], ["records.key"]),
        sa.PrimaryKeyConstraint("record", "role"),
    )
    for role in ("holding", "member"):
        statement = sa.text(
            f"INSERT INTO former_roles SELECT r.key, '{role}' FROM records r "
            "WHERE r.kind = 'p' AND r.harvest_stamp IS NOT NULL "
            f"AND NOT (r.{role} AND r.public AND r.state = 'live') "
            f"AND (r.{role} AND r.state = 'erased' OR EXISTS (SELECT 1 FROM revisions v "
            "WHERE v.subject = r.key AND v.public AND v.document LIKE :block))"
        )
        op.execute(statement.bindparams(block=f'%"{role}Entity":%'))

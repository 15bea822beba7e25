"""The sources that are harvested, which administrators set up and institutions' managers follow."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

from sqlalchemy import Connection

from fnaa.errors import Conflict, Fault, Invalid, NotFound
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of
from fnaa.registry.harvests.fetching import site_of
from fnaa.registry.importing import harvested
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.records import institution_named
from fnaa.store import audit, harvests, imports, records
from fnaa.store.database import Database
from fnaa.store.harvests import HarvestRun, HarvestSource
from fnaa.store.values import timestamp

MODES = ("load", "propose")
LONGEST_INTERVAL = 366 * 86_400
_NAME = re.compile(r"\w[^/\\]{0,79}")
_PREFIX = re.compile(r"\S{1,200}")
_OAI_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken"}
_OF_THE_LIST = {"url", "prefix", "set_spec"}
_OF_THE_IMPORT = {"institution", "mode"}


class RunSummary(NamedTuple):
    """`counts` are those of its import."""

    run: HarvestRun
    counts: Document


@dataclass(frozen=True)
class HarvestSummary:
    """`runs` has the latest first. The institution has a name if the reader may see its record."""

    source: HarvestSource
    institution_name: str
    runs: list[RunSummary]

    @property
    def is_running(self) -> bool:
        return any(one.run.state == "running" for one in self.runs)

    @property
    def is_under_way(self) -> bool:
        return self.is_running or bool(self.source.due and self.source.due <= timestamp())

    def to_document(self) -> Document:
        return _settings_of(self.source)


class Harvests:
    def __init__(self, database: Database, wake: Callable[[], None]) -> None:
        self.database, self._wake = database, wake

    def page(self, actor: Actor, window: Window) -> Page[HarvestSummary]:
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.reading() as connection:
            page = Page.cut(harvests.sources(connection), window)
            return Page(page.total, [_summary(connection, actor, one) for one in page.items])

    def get(self, actor: Actor, name: str) -> HarvestSummary:
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.reading() as connection:
            return _summary(connection, actor, find(connection, name))

    def summary(self, actor: Actor, institution: int) -> list[HarvestSummary]:
        """An institution's harvests, for those who manage it. Anyone else is shown none."""
        if not actor.at(institution).may(Permission.MANAGE_HARVESTS, Permission.UPDATE_USERS):
            return []
        with self.database.reading() as connection:
            found = harvests.sources(connection, institution=institution)
            return [_summary(connection, actor, one) for one in found]

    def create(self, actor: Actor, body: Document) -> HarvestSummary:
        """One with an interval is due at once."""
        actor.require(Permission.MANAGE_HARVESTS)
        name = str(body.get("name") or "").strip()
        if not _is_name(name):
            raise Invalid.at(
                "name", Message("expected up to 80 characters, a letter or digit first, and no /")
            )
        with self.database.writing() as connection:
            source = HarvestSource(name, **_checked(connection, actor, body))
            if harvests.sources(connection, name=name):
                raise Conflict(Message("There is already a harvest source {name}.", name=name))
            source.due = timestamp() if source.interval_seconds else None
            harvests.add(connection, source)
            audit.log(connection, actor.name, "harvest.created", name, _changes({}, source))
            created = _summary(connection, actor, source)
        self._wake()
        return created

    def update(self, actor: Actor, name: str, body: Document) -> HarvestSummary:
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.writing() as connection:
            source = find(connection, name)
            before, values = _settings_of(source), _checked(connection, actor, body, source)
            if changed := {key for key, value in values.items() if value != getattr(source, key)}:
                harvests.change(connection, source, **values)
                _follow_change(connection, source, changed)
                audit.log(connection, actor.name, "harvest.changed", name, _changes(before, source))
            updated = _summary(connection, actor, source)
        self._wake()
        return updated

    def remove(self, actor: Actor, name: str) -> None:
        """What it brought stays, and so do its imports."""
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.writing() as connection:
            source = find(connection, name)
            if run := harvests.running(connection, source.id):
                harvested.fail(connection, run.import_id, Message("The source was removed."))
            harvests.remove(connection, source)
            audit.log(connection, actor.name, "harvest.removed", name)

    def ask_for_run(self, actor: Actor, name: str) -> HarvestSummary:
        """A server starts it within seconds, or once the run that is under way ends."""
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.writing() as connection:
            source = find(connection, name)
            harvests.change(connection, source, due=timestamp())
            audit.log(connection, actor.name, "harvest.requested", name)
            asked = _summary(connection, actor, source)
        self._wake()
        return asked

    def reset(self, actor: Actor, name: str) -> None:
        """Its next run takes everything again."""
        actor.require(Permission.MANAGE_HARVESTS)
        with self.database.writing() as connection:
            _reset(connection, find(connection, name))
            audit.log(connection, actor.name, "harvest.reset", name)


def _is_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.isprintable()


def find(connection: Connection, name: str) -> HarvestSource:
    if _is_name(name) and (found := harvests.sources(connection, name=name)):
        return found[0]
    raise NotFound(Message("There is no harvest source {name!r}.", name=name[:100]))


def _summary(connection: Connection, actor: Actor, source: HarvestSource) -> HarvestSummary:
    runs = [
        RunSummary(run, found.tally if (found := imports.get(connection, run.import_id)) else {})
        for run in harvests.runs(connection, source.id)
    ]
    record = records.load(connection, [source.institution]).get(source.institution)
    name = record.name if record and record.is_seen_by(actor.viewer) else ""
    return HarvestSummary(source, name, runs)


def _settings_of(source: HarvestSource) -> Document:
    return {
        "name": source.name,
        "url": source.url,
        "metadataPrefix": source.prefix,
        "set": source.set_spec or None,
        "institution": identifier_of(source.institution),
        "mode": source.mode,
        "interval": source.interval_seconds,
    }


def _changes(before: Document, source: HarvestSource) -> str:
    now = _settings_of(source).items()
    return ", ".join(f"{k}={v or '-'}" for k, v in now if k != "name" and v != before.get(k))


def _is_base_url(url: str) -> bool:
    if len(url) > 2_000 or not url.isprintable() or " " in url or not site_of(url):
        return False
    return _OAI_ARGUMENTS.isdisjoint(parse_qs(urlsplit(url).query, keep_blank_values=True))


def _checked(
    connection: Connection, actor: Actor, body: Document, old: HarvestSource | None = None
) -> dict[str, Any]:
    url, prefix, set_spec, institution, mode = (
        str(body.get(name) or "").strip()
        for name in ("url", "metadataPrefix", "set", "institution", "mode")
    )
    interval, faults = body.get("interval"), []
    if not _is_base_url(url):
        expected = Message("expected an HTTP or HTTPS address, with no password and no ?verb=")
        faults.append(Fault("url", expected))
    if not (_PREFIX.fullmatch(prefix) and prefix.isprintable()):
        faults.append(Fault("metadataPrefix", Message("expected one word, such as oai_dc")))
    if len(set_spec) > 500 or not set_spec.isprintable():
        faults.append(Fault("set", Message("expected the setSpec of one of the source's sets")))
    if not institution:
        faults.append(Fault("institution", Message("expected some text")))
    if mode not in MODES:
        faults.append(Fault("mode", Message("expected one of {choices}", choices=MODES)))
    if interval is not None and not (type(interval) is int and 0 < interval <= LONGEST_INTERVAL):
        faults.append(Fault("interval", Message("expected from one second to one year")))
    if faults:
        raise Invalid(faults)
    if old and institution == identifier_of(old.institution):
        key = old.institution
    else:
        key = institution_named(connection, actor, institution, "institution")
    values = {"url": url, "prefix": prefix, "set_spec": set_spec, "mode": mode}
    return values | {"institution": key, "interval_seconds": interval}


def _follow_change(connection: Connection, source: HarvestSource, changed: set[str]) -> None:
    if changed & _OF_THE_LIST:
        _reset(connection, source)
    elif changed & _OF_THE_IMPORT:
        _stop(connection, source)
    if "interval_seconds" in changed or (source.interval_seconds and changed & _OF_THE_LIST):
        harvests.change(connection, source, due=_due_after_change(connection, source))


def _due_after_change(connection: Connection, source: HarvestSource) -> str | None:
    runs = harvests.runs(connection, source.id)
    if not source.interval_seconds:
        return None
    if not (runs and source.cursor) or source.failures:
        return timestamp()
    last = datetime.fromisoformat(runs[0].finished or runs[0].started)
    return timestamp(last + timedelta(seconds=source.interval_seconds))


def _reset(connection: Connection, source: HarvestSource) -> None:
    _stop(connection, source)
    harvests.abandon_list(connection, source.id)
    harvests.change(connection, source, cursor="", failures=0)


def _stop(connection: Connection, source: HarvestSource) -> None:
    if run := harvests.running(connection, source.id):
        harvests.change(connection, run, failure=Message("The source was changed meanwhile."))

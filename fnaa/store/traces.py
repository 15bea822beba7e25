"""Looking through the rest of the registry for the text of a record that is to be erased.

Looking reads whole tables and takes no lock. What it gives are the few rows to change.
"""

import re
from itertools import pairwise
from typing import Any
from urllib.parse import unquote, unquote_plus

import orjson
from sqlalchemy import Connection

from fnaa.model.absorbing import description_of, paragraphs_of, with_description, without_lent
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of, key_range
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.phrases import BLANK
from fnaa.model.relationships import ENDS, NAMED_END
from fnaa.store import relationships, replies, revisions, sql
from fnaa.store.erased import Erased
from fnaa.store.import_traces import ImportTraces, drop_files
from fnaa.store.row_edits import RowEdits, scan

_PROPOSAL = re.compile(r"\bproposals?[ /](\d+)")
_IMPORT = re.compile(r"\b(?:imports/|batch )(\d+)")


class Traces:
    """`proposals` go whole, and `imports` lose their file. The order of the steps matters."""

    def __init__(self, connection: Connection, erased: Erased) -> None:
        self._connection, self._erased = connection, erased
        self._edits = RowEdits()
        self.proposals: set[int] = set()
        self.imports: set[int] = set()
        self._changed_proposals: set[int] = set()
        self._changed_links: set[int] = set()
        self._in_relationships()
        self._in_proposals()
        self.imports = ImportTraces(
            connection, erased, self._edits, self.proposals, self.imports
        ).run()
        self._in_notes()
        self._in_access_requests()
        self._in_mail()
        self._in_replies()

    def remove(self, connection: Connection) -> None:
        self._edits.make(connection)
        drop_files(connection, self.imports)
        for table, column in (("proposal_events", "proposal"), ("proposals", "id")):
            statement = f"DELETE FROM {table} WHERE {column} = ?"
            sql.run_many(connection, statement, [(id_,) for id_ in self.proposals])

    def _in_relationships(self) -> None:
        """Those that had it at an end or named it, and those that were lent a description."""
        erased, found = self._erased, set()
        ends = re.compile(
            "|".join(f'"{identifier_of(k)}"' for k in {*erased.keys, *erased.survivors})
        )
        first = key_range(RELATIONSHIPS)[0]
        for key, stored in scan(
            self._connection, f"SELECT subject, document FROM revisions WHERE subject > {first}"
        ):
            if ends.search(stored) or ('Name"' in stored and self._named_end(orjson.loads(stored))):
                found.add(key)
        for link in relationships.in_order(self._connection, sorted(found - erased.links)):
            versions = revisions.documents_of(self._connection, link.key)
            was_its = not erased.keys.isdisjoint(key_of(versions[0].get(end)) for end in ENDS)
            is_left = was_its and not erased.survivors.keys().isdisjoint(map(link.key_at, ENDS))
            # A name alone, in a relationship that stands, may be someone else's.
            if self._named_end(link.document, by_name=link.state != "live") or (
                is_left and link.state != "live"
            ):
                erased.links.add(link.key)
            else:
                self._in_versions(link.key, versions)

    def _named_end(self, link: Document, by_name: bool = True) -> str | None:
        for end in ENDS:
            name, uri, identifier, agency = (link.get(end + part, "") for part in NAMED_END)
            if any(self._erased.is_identified(code, agency) for code in (identifier, uri)) or (
                by_name and self._erased.is_named(name)
            ):
                return end
        return None

    def _in_versions(self, key: int, versions: list[Document]) -> None:
        erased, now = self._erased, versions[-1]
        since, own, lent = self._loan(versions)
        for number, old in enumerate(versions, 1):
            new = old
            if (end := self._named_end(old)) and not self._named_end(now):
                named = [end + part for part in NAMED_END]
                new = {k: v for k, v in old.items() if k not in named} | {f"{end}Name": BLANK}
            if not erased.keys.isdisjoint(key_of(old.get(end)) for end in ENDS):
                new = new | {"attributes": dict(now["attributes"])}
            if lent and number >= since:
                left = without_lent(description_of(new), lent, own, True)
                new = new if left == description_of(new) else with_description(new, left)
            pair = sql.to_json(old), sql.to_json(new)
            if self._edits.change("revisions", {"subject": key, "number": number}, document=pair):
                self._changed_links.add(key)
                if number == len(versions):
                    self._edits.change("relationships", {"key": key}, document=pair)

    def _loan(self, versions: list[Document]) -> tuple[int, str, list[str]]:
        """The revision that was first lent its descriptions, the text before, and what was lent."""
        since, own, lent = 0, "", list[str]()
        for number, (old, new) in enumerate(pairwise(map(description_of, versions)), 2):
            added = paragraphs_of(new.removeprefix(old)) if new.startswith(old) else []
            if self._erased.survivors and (its := self._erased.descriptions.intersection(added)):
                since, own = (since, own) if lent else (number, old)
                lent += its
        return since, own, lent

    def _in_proposals(self) -> None:
        erased = self._erased
        for row in scan(self._connection, "SELECT * FROM proposals"):
            document, source = orjson.loads(row.document), orjson.loads(row.source)
            if self._is_about_it(row, document, source):
                self.proposals.add(row.id)
                if row.import_id and row.subject not in erased.survivors:
                    self.imports.add(row.import_id)
                continue
            appraised = orjson.loads(row.appraised)
            if row.resource == erased.kind.name:
                document = self._cleaned(row, document, row.base)
                appraised = appraised and self._cleaned(row, appraised, row.appraised_base)
            elif row.subject in self._changed_links:
                document, appraised = erased.own.blanked([document, appraised])
            is_near = not erased.survivors.keys().isdisjoint(
                (row.subject, row.domain_key, row.range_key)
            )
            if self._edits.change(
                "proposals",
                {"id": row.id},
                document=(row.document, sql.to_json(document)),
                appraised=(row.appraised, sql.to_json(appraised)),
                source=(row.source, sql.to_json(source and self._source(row, source))),
                title=(row.title, erased.telling.blanked(row.title) if is_near else row.title),
                note=(row.note, erased.blanked(row.note)),
            ):
                self._changed_proposals.add(row.id)

    def _is_about_it(self, row: Any, document: Document, source: Document | None) -> bool:
        erased = self._erased
        if any(
            k in erased.keys or k in erased.links
            for k in (row.subject, row.domain_key, row.range_key)
        ):
            return True
        if row.resource == RELATIONSHIPS:
            return not row.subject and bool(self._named_end(document, row.state != "submitted"))
        if row.resource != erased.kind.name:
            return False
        if row.subject:
            # Its source's changes were proposed to the record that it was merged into.
            return bool(source and (source["identifier"], source["agency"]) in erased.sources)
        return erased.is_described_by(document, source)

    def _cleaned(self, row: Any, document: Document, base: int | None) -> Document:
        survivors = self._erased.survivors
        if row.subject in survivors:
            document = survivors[row.subject].cleaned(document, base)
        return (
            survivors[row.range_key].cleaned(document) if row.range_key in survivors else document
        )

    def _source(self, row: Any, source: Document) -> Document:
        """Without the relations that another record's source stated with this one."""

        def is_with_it(other: Document) -> bool:
            named = {f"range{p}": other.get(p.lower(), "") for p in NAMED_END}
            return bool(self._named_end(named | {"rangeAgency": source["agency"]}))

        cleaned = dict(source)
        if "relations" in source:
            cleaned["relations"] = [r for r in source["relations"] if not is_with_it(r["other"])]
        if source.get("document") and row.subject in self._erased.survivors:
            cleaned["document"] = self._erased.survivors[row.subject].cleaned(source["document"])
        return cleaned

    def _in_notes(self) -> None:
        erased = self._erased
        statement = "SELECT subject, number, note FROM revisions WHERE note <> 'Imported'"
        for key, number, note in scan(self._connection, statement):
            is_near = key in erased.survivors or key in self._changed_links
            new = erased.own.blanked(erased.blanked(note)) if is_near else erased.blanked(note)
            where = {"subject": key, "number": number}
            self._edits.change(
                "revisions",
                where,
                note=(note, None if note in erased.merge_notes and is_near else new),
            )
        for key, number, note in scan(
            self._connection, "SELECT subject, number, note FROM suppressions"
        ):
            where = {"subject": key, "number": number}
            self._edits.change("suppressions", where, note=(note, erased.blanked(note)))
        for id_, proposal, note in scan(
            self._connection, "SELECT id, proposal, note FROM proposal_events"
        ):
            if self._edits.change(
                "proposal_events", {"id": id_}, note=(note, erased.blanked(note))
            ):
                self._changed_proposals.add(proposal)
        # Lines about accounts are of people who may share its name.
        for id_, subject, detail in scan(self._connection, "SELECT id, subject, detail FROM audit"):
            if key_of(subject):
                new = "" if erased.is_among(subject) else erased.blanked(detail)
                self._edits.change("audit", {"id": id_}, detail=(detail, new))

    def _in_access_requests(self) -> None:
        blanked = self._erased.blanked
        statement = "SELECT id, note, answer, destination FROM access_requests"
        for id_, note, answer, destination in scan(self._connection, statement):
            # The address of the form for a new record may hold its name.
            plain = unquote_plus(destination)
            self._edits.change(
                "access_requests",
                {"id": id_},
                note=(note, blanked(note)),
                answer=(answer, blanked(answer)),
                destination=(destination, destination if blanked(plain) == plain else ""),
            )

    def _in_mail(self) -> None:
        for id_, subject, body in scan(self._connection, "SELECT id, subject, text FROM outbox"):
            if _numbers(_PROPOSAL, subject) & self.proposals:
                self._edits.delete("outbox", {"id": id_})
            elif _numbers(_IMPORT, subject) & self.imports:
                self._edits.change(
                    "outbox", {"id": id_}, text=(body, self._erased.own.blanked(body))
                )
            else:
                self._edits.change("outbox", {"id": id_}, text=(body, self._erased.blanked(body)))

    def _in_replies(self) -> None:
        """The key stays, so that a retry does nothing again."""
        erased, proposals = self._erased, self.proposals | self._changed_proposals
        for key, stored, body in scan(self._connection, "SELECT key, headers, body FROM replies"):
            address = dict(orjson.loads(stored)).get("Location", "")
            subject = key_of(unquote(address).rpartition("/")[2])
            if subject:
                is_its = erased.is_among(identifier_of(subject)) or subject in self._changed_links
            else:
                is_its = bool(
                    _numbers(_PROPOSAL, address) & proposals
                    or _numbers(_IMPORT, address) & self.imports
                    or (not _PROPOSAL.search(address) and erased.telling.found_in(body))
                )
            if is_its:
                self._edits.set("replies", {"key": key}, replies.ERASED)


def _numbers(pattern: re.Pattern[str], text: str) -> set[int]:
    return {*map(int, pattern.findall(text))}

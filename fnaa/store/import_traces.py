"""The text of a record that is to be erased, in imports: their files, reports and names."""

import tempfile
from collections.abc import Callable
from typing import Any

import orjson
from sqlalchemy import Connection

from fnaa.formats import raw_text
from fnaa.messages import Message, in_json
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.words import fold
from fnaa.store import imports, sql
from fnaa.store.erased import Erased
from fnaa.store.row_edits import RowEdits, scan

_STOPPED = Message("It was stopped, because its file told of a record that has been erased.")


def reported(connection: Connection) -> int:
    """A number that moves whenever a task of an import starts, or reports more."""
    statement = "SELECT id, state, task, attempt, tally FROM imports"
    return hash(tuple(map(tuple, sql.rows(connection, statement))))


def drop_files(connection: Connection, ids: set[int]) -> None:
    for id_ in ids:
        imports.drop_file(connection, id_)
        # Its worker has a copy, from which it would write the text again.
        statement = (
            "UPDATE imports SET state = 'failed', failure = ? WHERE id = ? "
            "AND state = 'running' AND task IN ('preview', 'load', 'propose')"
        )
        sql.run(connection, statement, [imports.stored_failure(_STOPPED), id_])


def _blanked(said: Any, blanks: tuple[Callable[[str], str], ...]) -> Any:
    """A message stays one, unless what must go is only in the whole of it."""
    if isinstance(said, list):
        return [_blanked(item, blanks) for item in said]
    if isinstance(said, Message):
        values = {name: _blanked(value, blanks) for name, value in said.values.items()}
        said = Message(said.template, **values)
    if isinstance(said, str):
        for blank in blanks:
            said = said if (text := blank(said)) == said else text
    return said


class ImportTraces:
    """`proposals` are those that go, and `known` the imports that they came from."""

    def __init__(
        self,
        connection: Connection,
        erased: Erased,
        edits: RowEdits,
        proposals: set[int],
        known: set[int],
    ) -> None:
        self._connection, self._erased, self._edits = connection, erased, edits
        self.proposals, self.imports = proposals, set(known)

    def run(self) -> set[int]:
        """Returns the imports that told of it."""
        erased, connection = self._erased, self._connection
        statement = (
            "SELECT DISTINCT import_id FROM revisions WHERE import_id > 0 AND subject IN ({})"
        )
        self.imports |= {
            row[0] for row in sql.rows_among(connection, statement, erased.keys | erased.links)
        }
        found = [
            row
            for row in scan(
                self._connection, "SELECT import_id, number, identifier, item FROM import_items"
            )
            if erased.is_among(row.item)
            or erased.whole.found_in(row.item.replace("\\n", " "))
            or (self.proposals and '"proposal"' in row.item)
        ]
        self.imports |= {
            row.import_id for row in found if self._is_its_row(in_json.restored(row.item), False)
        }
        uploads = sql.rows(connection, "SELECT DISTINCT import_id FROM import_files")
        self.imports |= {
            id_ for (id_,) in uploads if id_ not in self.imports and self._is_in_file(id_)
        }
        self._in_reports(found)
        self._in_descriptions()
        return self.imports

    def _in_reports(self, found: list[Any]) -> None:
        erased = self._erased
        for row in found:
            key = {"import_id": row.import_id, "number": row.number}
            item = in_json.restored(row.item)
            if self._is_its_row(item, row.import_id in self.imports):
                self._edits.delete("import_items", key | {"item": row.item})
                continue
            phrases = erased.own if row.import_id in self.imports else erased.telling
            blanks = (erased.blanked, phrases.blanked)
            is_a_record = row.identifier and not key_of(row.identifier, RELATIONSHIPS)
            item |= {
                "file": phrases.blanked(item["file"]),
                "name": item["name"] if is_a_record else erased.telling.blanked(item["name"]),
                "reason": _blanked(item["reason"], blanks),
                "warnings": _blanked(item["warnings"], blanks),
            }
            self._edits.change("import_items", key, item=(row.item, in_json.kept(item)))

    def _in_descriptions(self) -> None:
        erased = self._erased
        for row in scan(self._connection, "SELECT * FROM imports"):
            is_its = row.id in self.imports
            phrases, options = erased.own if is_its else erased.telling, orjson.loads(row.options)
            # The headers of a table that has none are its first row.
            options |= {name: {} for name in ("columns", "constants") if is_its and name in options}
            failure = _blanked(imports.failure_of(row.failure), (phrases.blanked,))
            self._edits.change(
                "imports",
                {"id": row.id},
                name=(row.name, phrases.blanked(row.name)),
                failure=(row.failure, imports.stored_failure(failure)),
                options=(row.options, sql.to_json(options)),
                columns=(row.columns, "{}" if is_its else row.columns),
            )

    def _is_its_row(self, item: Document, is_its_import: bool) -> bool:
        erased, key = self._erased, key_of(item["identifier"])
        if key:
            return erased.is_among(item["identifier"]) or (
                key in erased.survivors and erased.is_named(item["name"])
            )
        if item["file"] == "proposal":
            return item["line"] in self.proposals
        return erased.is_named(item["name"]) or (
            is_its_import and fold(item["name"]) in erased.names
        )

    def _is_in_file(self, id_: int) -> bool:
        """A name that a namesake shares needs some other text of the record beside it."""
        erased, found = self._erased, set()
        with tempfile.TemporaryFile() as file:
            file.writelines(imports.file_pieces(self._connection, id_))
            file.seek(0)
            for reading in raw_text.readings(file):
                found.update(erased.whole.found_in(reading))
                if found & erased.telling.folded or (
                    found & erased.names and found & erased.details.folded
                ):
                    return True
        return False

from fnaa.registry import maintenance
from fnaa.store import indexing, sql, text_index
from tests.clients import record
from tests.imports import load


def test_tidying_lets_others_write_between_its_steps(registry, editor, monkeypatch):
    for batch in range(3):
        load(registry, [record(f"Casa {batch}x{n} " + f"{n}y{batch}" * 9) for n in range(150)])
    database, turns = registry.database, []
    writing = database.writing

    def after_an_edit():
        with monkeypatch.context() as plain:
            plain.setattr(database, "writing", writing)
            turns.append(editor.create("Junta") if len(turns) < 4 else None)
        return writing()

    monkeypatch.setattr(text_index, "_PAGES_A_STEP", 1)
    monkeypatch.setattr(database, "writing", after_an_edit)
    indexing.tidy_gradually(database)
    assert len(turns) > (4 if database.is_sqlite else 1)
    assert not [*maintenance.check(database)]
    if database.is_sqlite:
        with database.reading() as connection:
            assert sql.scalar(connection, "SELECT count(DISTINCT segid) FROM name_tokens_idx") <= 2

"""The SQL for a clause of words: a look-up in the text index, then any check of their order."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.messages import Message
from fnaa.model.words import PARTICLES, significant
from fnaa.search import diagnostics
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.search.fragments import FALSE, TRUE, Sql, all_of, any_of, first_if
from fnaa.search.query import Word, Words
from fnaa.search.spellings import FARTHEST, near
from fnaa.store import sql, text_index, vocabulary
from fnaa.store.indexing import HEADING_LENGTH, NAMES_PER_RECORD, element_token, size_token
from fnaa.store.text_index import NAMES, TEXTS, Token

_RECORDS_OF_NAMES = f"r.key IN (SELECT id / {NAMES_PER_RECORD} FROM {{}})"
_PARTICLE = "|".join(sorted(PARTICLES))
_ANY_PARTICLES = f"(?:(?:{_PARTICLE}) )*"


class WordSearch:
    """Serves one query, so that a word is expanded once for both filtering and ranking."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.index = text_index.of(connection)
        self._expansions: dict[tuple[str, bool, bool], dict[str, int]] = {}

    def condition(self, clause: Words) -> Sql:
        if clause.mode == "any" and any(word.first or word.last for word in clause.words):
            return any_of(
                self.condition(replace(clause, words=(word,), mode="all")) for word in clause.words
            )
        if clause.in_names and clause.mode == "whole" and not self._is_loose(clause):
            return self._whole_name(clause)
        groups = [self._tokens(clause, word) for word in clause.words]
        if clause.mode == "any":
            lookup = [] if None in groups else [[t for group in groups for t in group or ()]]
        else:
            lookup = [group for group in groups if group is not None]
        return self._rows(clause, lookup, self._checks(clause))

    def names_with_only(self, clause: Words) -> Sql:
        """Records with a name of just these words, leaving aside order, particles and dates."""
        clause = replace(clause, in_names=True)
        lookup = self.only_these(clause)
        return self._rows(clause, lookup, self._elements(clause)) if lookup else FALSE

    def only_these(self, clause: Words) -> list[list[Token]]:
        """The look-up for such names. There is none for a clause with a mask."""
        if any(word.is_masked for word in clause.words):
            return []
        texts = [word.text for word in clause.words]
        while len(texts) > 1 and len(texts[-1]) == 4 and texts[-1].isdigit():
            texts.pop()
        lookup = [self._tokens(clause, word) or [] for word in clause.words]
        return [*lookup, [Token(size_token(len(significant(texts))))]]

    def distances(self, clause: Words) -> Iterator[Sql | None]:
        """Terms that add up to how far a hit's words are from those typed."""
        words = [word for word in clause.words if clause.is_approximate and not word.is_masked]
        for word in words:
            others = [
                self._tokens(clause, w) or [] for w in words if w != word and clause.mode != "any"
            ]
            for most in range(max(self.spellings(clause, word).values())):
                lookup = [self._tokens(clause, word, most) or [], *others]
                yield first_if(self._rows(clause, lookup, self._elements(clause)))

    def _is_loose(self, clause: Words) -> bool:
        return clause.is_approximate or any(word.is_masked for word in clause.words)

    def _whole_name(self, clause: Words) -> Sql:
        name = " ".join(word.text for word in clause.words)
        heading = name[:HEADING_LENGTH]
        same = Sql(
            "heading >= ? AND heading < ? AND bare_length <= ? AND (words = ? OR "
            "(bare_length = ? AND substr(words, 1, ?) = ?))",
            (heading, heading + "!", len(name), name, len(name), len(name), name),
        )
        where = all_of([same, *self._elements(clause)])
        return where.within("names WHERE {}").within(_RECORDS_OF_NAMES)

    def _rows(self, clause: Words, lookup: list[list[Token]], checks: list[Sql]) -> Sql:
        if not all(lookup):
            return FALSE
        if not lookup and not checks:
            return TRUE
        table, index = ("names", NAMES) if clause.in_names else ("texts", TEXTS)
        rows = TRUE
        if lookup:
            statement, value = self.index.select(index, lookup)
            rows = Sql(statement, (value,))
        if checks:
            found = rows.within("id IN ({})") if lookup else TRUE
            rows = all_of([found, *checks]).within(f"SELECT id FROM {table} WHERE {{}}")
        if clause.in_names:
            return rows.within("({}) AS found").within(_RECORDS_OF_NAMES)
        return rows.within("r.key IN ({})")

    def _tokens(self, clause: Words, word: Word, farthest: int = FARTHEST) -> list[Token] | None:
        """The tokens that a word stands for; None when it stands for any."""
        stem = word.text.rstrip("*")
        if word.is_masked and "*" not in stem and "?" not in stem:
            tokens = [Token(stem, is_prefix=True)]
        else:
            tokens = [
                Token(s)
                for s, distance in self.spellings(clause, word).items()
                if distance <= farthest
            ]
        if clause.in_names or not clause.elements:
            return tokens if stem else None
        return [
            token._replace(text=element_token(element, token.text))
            for element in clause.elements
            for token in tokens
        ]

    def spellings(self, clause: Words, word: Word) -> dict[str, int]:
        """The words that one stands for, each with its distance from it."""
        if not (word.is_masked or clause.is_approximate):
            return {word.text: 0}
        key = (word.text, clause.fuzzy, clause.phonetic)
        if key not in self._expansions:
            if len(self._expansions) == diagnostics.LOOSE_WORDS:
                limit = Message(
                    "more than {loose_words} fuzzy, phonetic or masked words",
                    loose_words=diagnostics.LOOSE_WORDS,
                )
                raise Diagnostic(Code.TERM_TOO_LONG, limit)
            masked = word.is_masked
            self._expansions[key] = (
                self._unmasked(word.text) if masked else near(self.connection, *key)
            )
        return self._expansions[key]

    def _unmasked(self, mask: str) -> dict[str, int]:
        start = mask.replace("?", "*").partition("*")[0]
        pattern = mask.replace("*", "%").replace("?", "_")
        found = vocabulary.like(self.connection, start, pattern, diagnostics.EXPANSION + 1)
        if len(found) > diagnostics.EXPANSION:
            raise Diagnostic(
                Code.MASK_TOO_WIDE,
                Message(
                    "{mask} stands for more than {expansion} words",
                    mask=mask,
                    expansion=diagnostics.EXPANSION,
                ),
            )
        return dict.fromkeys(found, 0)

    def _elements(self, clause: Words) -> list[Sql]:
        if clause.in_names and clause.elements:
            return [Sql(f"element IN ({sql.marks(clause.elements)})", clause.elements)]
        return []

    def _checks(self, clause: Words) -> list[Sql]:
        """What the index cannot tell: the element of a name, and where the words stand."""
        words = clause.words
        if clause.mode == "whole":
            runs = [(self._run(clause, words), True, True)]
        elif clause.mode == "adjacent" and len(words) > 1:
            runs = [(self._run(clause, words), words[0].first, words[-1].last)]
        else:
            runs = [(self._run(clause, (w,)), w.first, w.last) for w in words if w.first or w.last]
        return [*self._elements(clause), *(self._placed(clause, *run) for run in runs)]

    def _run(self, clause: Words, words: tuple[Word, ...]) -> str:
        """A regular expression, in what Python and PostgreSQL share, for words in a row."""
        particles = _ANY_PARTICLES if clause.is_approximate else ""
        return f" {particles}".join(
            word.text.replace("?", "[^ |]").replace("*", "[^ |]*")
            if word.is_masked
            else f"(?:{'|'.join(self.spellings(clause, word))})"
            for word in words
        )

    def _placed(self, clause: Words, run: str, first: bool, last: bool) -> Sql:
        if clause.is_approximate:
            # Only beside an anchor: elsewhere they would be tried again from each particle.
            run = _ANY_PARTICLES * first + run + f"(?: (?:{_PARTICLE}))*" * last
        matches = f"{self.index.regex_operator} ?"
        if clause.in_names:
            pattern = f"{'^' if first else '(?:^| )'}{run}{'$' if last else '(?: |$)'}"
            texts = ["words", "substr(words, 1, bare_length)"] if last else ["words"]
            return any_of(Sql(f"{text} {matches}", (pattern,)) for text in texts)
        label = f"[|](?:{'|'.join(clause.elements)})[:=]" if clause.elements else ":"
        pattern = f"{label}{'' if first else '[^|]*'} {run} {'[|]' if last else ''}"
        return Sql(f"words {matches}", (pattern,))

"""The term of a search clause: its words with their masks and anchors, or its dates."""

import re
from datetime import UTC, datetime, timedelta

from fnaa.messages import Message
from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, is_reversed, read_iso, read_span
from fnaa.model.words import LONGEST_WORD, fold_letters, words_of
from fnaa.search import diagnostics
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.search.query import Word
from fnaa.store.sql import timestamp

_SPECIAL = re.compile(r"(\\.?|[*?^])")
_TWO_DATES = re.compile(r"([0-9][0-9T:.Z/+-]*)\s+([0-9][0-9T:.Z/+-]*)")
_FROM_BEFORE_CHRIST = re.compile(r"(-[0-9]{4}(?:-[0-9]{2}){0,2})\s+(-?[0-9]{4}(?:-[0-9]{2}){0,2})")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d\S*")


def words_in(term: str, masked: bool = True) -> tuple[Word, ...]:
    if not masked or not _SPECIAL.search(term):
        return tuple(map(Word, words_of(term)))
    words = []
    for piece in term.split():
        parts = [_folded(part) for part in _SPECIAL.split(piece)]
        text = "".join(parts).strip()
        first, last = text.startswith("^"), len(text) > 1 and text.endswith("^")
        texts = text[first : len(text) - last].split()
        if not texts and not first:
            continue
        if not texts or any("^" in text for text in texts):
            raise Diagnostic(Code.ANCHOR_POSITION, piece)
        for index, text in enumerate(texts):
            text = re.sub(r"\*+", "*", text)[:LONGEST_WORD]
            if text.count("*") > diagnostics.MASKS:
                raise Diagnostic(Code.TOO_MANY_MASKS, diagnostics.MASKS)
            words.append(Word(text, first and index == 0, last and index == len(texts) - 1))
    return tuple(words)


def _folded(part: str) -> str:
    if part in ("*", "?", "^"):
        return part
    if part.startswith("\\") and part[1:] not in ("*", "?", "^", '"', "\\"):
        raise Diagnostic(Code.NEEDLESS_ESCAPE, part[1:] or part)
    return fold_letters(part)


def span_in(term: str) -> Span:
    """One date in any form that a record may have, or two with a space between."""
    try:
        if two := _FROM_BEFORE_CHRIST.fullmatch(term.strip()):
            span = Span(read_iso(two[1]).earliest, read_iso(two[2]).latest)
        elif two := _TWO_DATES.fullmatch(term.strip()):
            span = Span(read_span(two[1]).earliest, read_span(two[2]).latest)
        else:
            span = read_span(term)
    except (UnreadableDate, ImpossibleDate):
        raise Diagnostic(
            Code.TERM_FORMAT, Message("{term} is not a date", term=term[:200])
        ) from None
    if not any(span) or is_reversed(span):
        raise Diagnostic(
            Code.TERM_FORMAT, Message("{term} is not a span of dates", term=term[:200])
        )
    return span


def moments_in(term: str) -> tuple[str, str]:
    """The timestamps between which a day, a time or a pair of them lies."""
    two = _TWO_DATES.fullmatch(term.strip())
    start, end = (two[1], two[2]) if two and "-" in two[2] else (term, term)
    return _moments(start)[0], _moments(end)[1]


def _moments(term: str) -> tuple[str, str]:
    if not _MOMENT.fullmatch(term):
        span = span_in(term)
        return span.earliest or "", f"{span.latest or '9999'}~"
    try:
        moment = datetime.fromisoformat(term)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
        step = timedelta(microseconds=1) if "." in term else timedelta(seconds=1)
        return timestamp(moment), timestamp(moment + step)
    except (ValueError, OverflowError):
        raise Diagnostic(
            Code.TERM_FORMAT, Message("{term} is not a time", term=term[:200])
        ) from None

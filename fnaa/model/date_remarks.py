"""Dates with something beside them: a remark in parentheses, or the place of writing."""

import re

from fnaa.model.date_calendars import CONVERTED
from fnaa.model.date_grammar import Period, periods_of
from fnaa.model.date_words import Point
from fnaa.model.words import PARTICLES, words_of

_ASIDE = re.compile(r"\(([^()]*)\)|(?<=[\dIVX]) \[([^][]*)\]\W?\Z")
_WORDY_ASIDE = re.compile(r"\((?=[^()\d]*\))[^()\w]*\w[^()]*\)")
_ERA_ASIDE = re.compile(r"\d \(era (?:de )?\d{3,4}\)\Z", re.IGNORECASE)
_BETWEEN_ENDS = re.compile(r" [-–] (?![^()]*\))")
_OTHER_CALENDARS = frozenset(
    words_of(
        "h ah hégira hégire hijri hijra islâmico islamic hebraico hebrew judaico mundi era ère bp"
    )
)
_NO_PLACES = frozenset(
    words_of(
        "caixa cx maço mç livro liv lv pasta processo proc cota documento doc folha fólio fol "
        "página pág número nº volume vol tomo ms mss cod códice box folder file item page pp ref "
        "legajo leg caja expediente carton liasse cote dossier lei decreto portaria rua avenida"
    )
)
_PLACE_LINKS = PARTICLES | set(words_of("a o e la le les el en sur upon on am an der im"))
_AFTER_PLACE = re.compile(r",|(?<=[^\W\d])\]? (?=\d\d? )")
_BEFORE_PLACE = re.compile(r"[,.;] ")
_MOST_PLACES = 3
_LONGEST_PLACE = 8


def periods_in(text: str) -> list[Period] | None:
    """None when no date is understood. Unknown words are passed over only in these two places."""
    if _ERA_ASIDE.search(text) and (periods := _beside_asides(text)):
        return periods
    if (periods := periods_of(text)) is not None:
        return periods
    return _beside_place(text) or _beside_asides(text)


def _beside_asides(text: str) -> list[Period] | None:
    asides = [one or other for one, other in _ASIDE.findall(text)]
    if not asides:
        return None
    main = None
    # "1270 (Hégira)" is not our 1270.
    if not any(_names_calendar(aside) and periods_of(aside) is None for aside in asides):
        without_words = _WORDY_ASIDE.sub(" ", text)
        if not _ERA_ASIDE.search(text) and (main := periods_of(without_words)) is not None:
            return main
        if period := _end_by_end(text):
            return [period]
        bare = _ASIDE.sub(" ", text)
        main = periods_of(bare) or _beside_place(bare)
    others = [period for aside in asides for period in periods_of(aside) or ()]
    if not main:
        # One date in parentheses cannot stand for both ends of a range.
        is_range = re.search("[-–]", _ASIDE.sub("", text))
        return others if len(_points(others)) > bool(is_range) else main
    further = list(filter(_is_closed, others))
    if _is_ours(main + further):
        return main + further
    # The same dates in two calendars. Where they disagree, ours is the likelier to be right.
    if len(_points(further)) != len(_points(main)):
        return main
    agree = {point.year for point in _points(main)} == {point.year for point in _points(further)}
    return max(further, main, key=lambda periods: (agree and _are_days(periods), _is_ours(periods)))


def _end_by_end(text: str) -> Period | None:
    """A range whose ends each have their own parentheses."""
    sides = _BETWEEN_ENDS.split(text)
    first, last = map(periods_in, sides) if len(sides) == 2 else (None, None)
    return (first[0][0], last[0][1]) if first and last and len(first + last) == 2 else None


def _points(periods: list[Period]) -> set[Point]:
    return {point for period in periods for point in period if point}


def _names_calendar(text: str) -> bool:
    return not _OTHER_CALENDARS.isdisjoint(words_of(text))


def _is_closed(period: Period) -> bool:
    """Nor a year of three digits, which in parentheses is more often a count."""
    return all(point and point.year >= 1000 for point in period)


def _are_days(periods: list[Period]) -> bool:
    return all(point.day and point.days == 1 for point in _points(periods))


def _is_ours(periods: list[Period]) -> bool:
    return not any(point.era in CONVERTED for point in _points(periods))


def _beside_place(text: str) -> list[Period] | None:
    """The date of `Lisboa, 4 de Março de 1850` or of `1850, marzo, 4. Madrid`."""
    fronts = list(_AFTER_PLACE.finditer(text))[:_MOST_PLACES]
    backs = list(_BEFORE_PLACE.finditer(text))[: -_MOST_PLACES - 1 : -1]
    cuts = [(text[: cut.start()], text[cut.end() :]) for cut in fronts]
    cuts += [(text[cut.end() :], text[: cut.start()]) for cut in backs]
    for place, rest in cuts:
        if _is_place(place) and (periods := periods_of(rest)) and all(map(_is_dateline, periods)):
            return periods
    return None


def _is_place(text: str) -> bool:
    written, words = re.findall(r"\w+", text), words_of(text)
    return (
        0 < len(written) <= _LONGEST_PLACE
        and written[0][0].isupper()
        and all(w.isalpha() and (w[0].isupper() or w.lower() in _PLACE_LINKS) for w in written)
        and _NO_PLACES.isdisjoint(words)
        and not _names_calendar(text)
        and not text.rstrip().endswith(("-", "–"))
    )


def _is_dateline(period: Period) -> bool:
    """Before a range of years, as in `Herculano, 1810-1877`, the words are more often a name."""
    start, end = period
    return bool(_is_closed(period) and start and end and (start == end or start.month))

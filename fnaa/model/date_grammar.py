"""From the tokens of a date text to the periods that it names. The kinds are in `date_words`."""

import re

from fnaa.model.date_calendars import with_eras
from fnaa.model.date_points import points_of
from fnaa.model.date_words import Point, tokens_of

Period = tuple[Point | None, Point | None]
"""A start and an end; None where it is open or unknown."""

_DATE = r"P(?:\|P)*"
_END = rf"w{_DATE}[-&t]{_DATE}|[ba]?{_DATE}|\?"
_PERIOD = re.compile(
    rf""",*(?:
        f?(?P<start>{_END})(?:[-,&]?t|-)(?P<end>{_END})
      | [fa](?P<first>{_DATE})[,&]?b(?P<last>{_DATE})
      | f?(?P<since>{_END})(?:-|[&|]?a(?!P)) | f(?P<born>{_END}) | a(?P<after>{_DATE})
      | (?:-?t|-)(?P<until>{_END}) | b(?P<before>{_DATE}) | (?P<earlier>{_DATE})\|?b(?!P)
      | (?P<single>w{_DATE}[-&t]{_DATE}|{_DATE})
      | -?\?-? | -
    )(?:[,&|]+|$)""",
    re.VERBOSE,
)
_GUESS_AFTER_NO_DATE = re.compile(r"^\?(?=[Pbawf])")
_SHELF_MARK = re.compile(
    r"[1-9]\d\d ?/ ?(?:1[5-9]|20)?\d\d|[A-HJ-UWYZ]{1,2}[-/]\d+|.*\d{4}[,;] ?\d{3}(?:-\d{3})?"
)


def periods_of(text: str) -> list[Period] | None:
    """Each period in a list such as `1850, 1860-1865`; None when the text is not understood."""
    tokens = None if _SHELF_MARK.fullmatch(text.strip()) else tokens_of(text)
    if not (tokens and (tokens := with_eras(tokens)) and (found_points := points_of(tokens))):
        return None
    shape, points = found_points
    # Beside a dash, a slash gives two readings of one end: 1494-1551/1552.
    if "-" in shape or "t" in shape:
        shape = re.sub(r"(?<=P)/(?=P)", "|", shape)
    shape = _GUESS_AFTER_NO_DATE.sub(",", shape.replace("/", "-"))
    periods, position = [], 0
    while position < len(shape):
        if not (found := _PERIOD.match(shape, position)):
            return None
        # A start "before 1850" and an end "after 1900" are not known, and so have no bound.
        starts = _points_in(found, points, "b", "start first since born after single")
        ends = _points_in(found, points, "a", "end last until before earlier single")
        if starts or ends:
            periods.append(_period(starts, ends, is_between=found[0].lstrip(",")[0] == "w"))
        position = found.end()
    return periods


def _points_in(
    found: re.Match[str], points: dict[int, Point], opening: str, groups: str
) -> list[Point]:
    for group in groups.split():
        if found[group] and not found[group].startswith(opening):
            return [points[place] for place in range(*found.span(group)) if place in points]
    return []


def _period(starts: list[Point], ends: list[Point], is_between: bool) -> Period:
    """Of several readings, the widest. "Between" keeps its order, so that a wrong one shows."""
    if is_between and starts == ends:
        return starts[0], ends[-1]
    start = min(starts, key=lambda point: point[:3], default=None)
    end = max(ends, key=lambda p: (p.year + p.years, p.month or 13, p.day or 32), default=None)
    return start, end

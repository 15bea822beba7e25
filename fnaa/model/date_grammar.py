"""From the tokens of a date text to the periods that it names. The kinds are in `date_words`."""

import re

from fnaa.model.date_words import Point, Token, tokens_of

Period = tuple[Point | None, Point | None]
"""A start and an end; None where it is open or unknown."""

_POINT = re.compile(
    r"""
      (?P<century>Cn,?nF(?![Cn]) | (?:nF|Dn)?(?:Cn|nC) | nFn | nF)
    | (?P<decade>DY)
    | N | n-M-Y | Y-M-n(?!M) | nM,?Y | M,?n,?Y | Y,?M,?n(?!M|,?Y$) | Y,?nM(?!,?Y) | M,?Y
    | M-Y$ | Y,?M(?!,?n?,?Y) | nM | Mn | n,?Y | Y,n$ | Y | M | n
    """,
    re.VERBOSE,
)
_END = r"[ba]?P|\?"
_PERIOD = re.compile(
    rf"""(?:
        w(?P<first>{_END})[-&t](?P<last>{_END})
      | f?(?P<start>{_END})(?:[-,&]?t|-)(?P<end>{_END})
      | (?:f?(?P<since>P)(?:-|&?a)|[fa](?P<after>P))
      | (?:-?t|-|b)(?P<until>P)
      | (?P<single>P)
      | -?\?-? | -
    )(?:[,&]+|$)""",
    re.VERBOSE,
)


def periods_of(text: str) -> list[Period] | None:
    """Each period in a list such as `1850, 1860-1865`; None when the text is not understood."""
    tokens = tokens_of(text)
    if not tokens:
        return None
    shape, points = _points(tokens)
    if not all(point.year > 0 and (point.month or not point.day) for point in points.values()):
        return None  # A part is missing, and no neighbour supplied it.
    periods, position = [], 0
    while position < len(shape):
        if not (found := _PERIOD.match(shape, position)):
            return None
        # A start "before 1850" and an end "after 1900" are not known, and so have no bound.
        start = _point_in(found, points, "b", "first start since after single")
        end = _point_in(found, points, "a", "last end until single")
        if start or end:
            periods.append((start, end))
        position = found.end()
    return periods


def _point_in(
    found: re.Match[str], points: dict[int, Point], opening: str, groups: str
) -> Point | None:
    for group in groups.split():
        if found[group] and not found[group].startswith(opening):
            return points.get(found.end(group) - 1)
    return None


def _points(tokens: list[Token]) -> tuple[str, dict[int, Point]]:
    """The kinds with each date reduced to a `P`, and the dates by their place in that shape."""
    kinds = "".join(token.kind for token in tokens)
    matches = list(_POINT.finditer(kinds))
    groups = [tokens[found.start() : found.end()] for found in matches]
    points = []
    for index, (found, group) in enumerate(zip(matches, groups, strict=True)):
        if "C" in kinds and (found["century"] or found[0] == "n"):
            points.append(_century(group, groups[index + 1 :]))
        elif found["decade"]:
            year = group[1].number
            points.append(Point(year, years=1 if year % 10 else 10))
        else:
            points.append(Point() if found["century"] else _day(group))
        points[-1] = points[-1]._replace(doubt="".join(token.doubt for token in group))
    shape = _POINT.sub("P", kinds)
    places = [place for place, kind in enumerate(shape) if kind == "P"]
    return shape, dict(zip(places, _with_shared_parts(points), strict=True))


def _day(group: list[Token]) -> Point:
    if group[0].kind == "N":
        point = group[0].point
        return point if point.month else point._replace(day=0)
    numbers = {token.kind: token.number for token in group}
    return Point(numbers.get("Y", 0), numbers.get("M", 0), numbers.get("n", 0))


def _century(group: list[Token], later: list[list[Token]]) -> Point:
    """A century, which runs from its year 1 to its year 100, or a part or a decade of one."""
    numbers = [token.number for token in group if token.kind == "n"]
    if group[0].kind == "C":  # "séc. XVIII, 1.ª metade"
        numbers.reverse()
    elif group[-1].kind == "F":  # "1.ª metade - 2.ª metade do séc. XVIII"
        numbers += [token.number for token in (later[0] if later else []) if token.kind == "n"][-1:]
    if not 1 <= numbers[-1] <= 30:
        return Point()
    hundreds = (numbers[-1] - 1) * 100
    if group[0].kind == "D":
        return Point() if numbers[0] % 10 else Point(hundreds + numbers[0], years=10)
    parts = next((token.number for token in group if token.kind == "F"), 0)
    if not parts:
        return Point(hundreds + 1, years=100)
    if len(numbers) < 2 or not 1 <= numbers[0] <= parts:
        return Point()
    before, through = (100 * part // parts for part in (numbers[0] - 1, numbers[0]))
    return Point(hundreds + before + 1, years=through - before)


def _with_shared_parts(points: list[Point]) -> list[Point]:
    """Each date with what it left to its neighbours to say, as in `2 a 5 de Março de 1850`."""
    points = list(points)
    for index in reversed(range(len(points) - 1)):
        points[index] = _completed_from_next(points[index], points[index + 1])
    for index in range(1, len(points)):
        points[index] = _completed_from_previous(points[index], points[index - 1])
    return points


def _completed_from_next(point: Point, following: Point) -> Point:
    if point.year or not following.year or following.years > 1:
        return point
    if point.month:
        # "Dezembro a Março de 1851" starts in the year before.
        return point._replace(year=following.year - (0 < following.month < point.month))
    if point.day and following.month and following.day:
        return following._replace(day=point.day)
    return point


def _completed_from_previous(point: Point, previous: Point) -> Point:
    if not previous.year or previous.years > 1 or not (point.month or point.day):
        return point
    if point.month:
        return point._replace(year=point.year or previous.year + (point.month < previous.month))
    if previous.day:
        return Point(point.year or previous.year, previous.month, point.day)
    if point.year:
        return point
    # A bare number replaces the last figures of the date before it: 1850-03/05, 1914-18.
    if previous.month:
        return previous._replace(month=point.day)
    unit = 10 if point.day < 10 else 100
    return Point(previous.year - previous.year % unit + point.day)

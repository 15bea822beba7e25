"""From tokens to single dates: days, months, years, decades, centuries and their parts."""

import re

from fnaa.model.date_calendars import REPUBLIC, in_common_era
from fnaa.model.date_vocabulary import LAST
from fnaa.model.date_words import Point, Token

_POINT = re.compile(
    r"""
      (?P<part>nF,?Y | Y,?nF(?!,?[YCn]))
    | (?P<century>(?:Cn|nC)(?:,?(?:nF|Dn)(?![Cn]) | -nF$) | (?:n?F|Dn)?(?:Cn|nC) | nFn | nF)
    | (?P<decade>DY)
    | (?P<masked>(?:n?M,?)?X)
    | N | A | n[-/]M[-/]Y | Y[-/]M[-/]n(?!M) | nM,?Y | M,?n,?Y | Y,?M,?n(?!M|,?Y$)
    | Y,?nM(?!,?Y) | M,?Y | M[-/]Y$ | ^Y[-/]M$ | Y,?M(?!,?n?,?Y) | nM | Mn | n,?Y | Y,n$ | Y | M | n
    """,
    re.VERBOSE,
)
_PARTS = re.compile(r"(?<![CMDn])(?P<numbers>(?:n[-/,&|t])+)n(?P<whole>F(?:Cn|nC|,?Y))")
_DECADES = re.compile(r"D(?P<numbers>(?:n[-/,&|t]D?)+)n(?P<whole>Cn|nC)")
_NO_DATE = Point()


def points_of(tokens: list[Token]) -> tuple[str, dict[int, Point]] | None:
    """The kinds with each date reduced to a `P`, and the dates by their place in that shape.

    None if a part of a date is missing, and no neighbour supplies it.
    """
    tokens = _with_each_part_whole(tokens)
    kinds = "".join(token.kind for token in tokens)
    matches = list(_POINT.finditer(kinds))
    groups = [tokens[found.start() : found.end()] for found in matches]
    points: list[Point] = []
    in_decades = False
    for index, (found, group) in enumerate(zip(matches, groups, strict=True)):
        # "décadas de 1950 e 1960" says it once for both.
        in_decades = bool(group[0].number) if found["decade"] else in_decades and found[0] == "Y"
        if "C" in kinds and (found["century"] or found[0] == "n"):
            point = _century(group, groups[index + 1 : index + 2])
        elif found["decade"] or in_decades:
            point = Point(group[-1].number, years=1 if group[-1].number % 10 else 10)
        elif found["part"]:
            point = _part_of_year(group)
        elif found["masked"]:
            point = group[-1].point
        elif found[0] == "A":  # The same day in the next year: 11 February 1731/2.
            point = (points[-1] if points[-1].day else _NO_DATE)._replace(year=group[0].number)
        else:
            point = _NO_DATE if found["century"] else _day(group)
        near = tokens[max(0, found.start() - 1) : found.end() + 1]
        doubts = [t.doubt for t in group] + [t.doubt for t in near if t.kind == "|"]
        era = next((token.era for token in reversed(group) if token.era), "")
        points.append(point._replace(doubt="".join(doubts), era=era))
    converted = [
        in_common_era(point) if point.year > 0 and (point.month or not point.day) else None
        for point in _with_shared_parts(points)
    ]
    if None in converted:
        return None
    shape = _POINT.sub("P", kinds)
    places = [place for place, kind in enumerate(shape) if kind == "P"]
    return shape, dict(zip(places, filter(None, converted), strict=True))


def _with_each_part_whole(tokens: list[Token]) -> list[Token]:
    """In `1.º e 2.º quartel do séc. XIX` and `anos 20 e 30 do séc. XX`, no number is a century."""
    for pattern in (_PARTS, _DECADES):
        kinds = "".join(token.kind for token in tokens)
        for found in reversed(list(pattern.finditer(kinds))):
            start, end = found.span("numbers")
            whole = tokens[slice(*found.span("whole"))]
            decade = [tokens[found.start()]] * (pattern is _DECADES)
            spelled: list[Token] = []
            for token in tokens[start:end]:
                if token.kind == "n":
                    is_part = bool(decade) or token.number <= whole[0].number
                    spelled += [token, *whole * is_part]
                elif token.kind != "D":
                    spelled += [token, *decade]
            tokens = tokens[:start] + spelled + tokens[end:]
    return tokens


def _day(group: list[Token]) -> Point:
    if group[0].kind == "N":
        point = group[0].point
        return point if point.month else point._replace(day=0)
    numbers = {token.kind: token.number for token in group}
    calendars = {token.era == REPUBLIC for token in group if token.kind in "YM"}
    if len(calendars) > 1 or LAST in numbers.values():
        return _NO_DATE
    return Point(numbers.get("Y", 0), numbers.get("M", 0), numbers.get("n", 0))


def _part_of_year(group: list[Token]) -> Point:
    numbers = {token.kind: token.number for token in group}
    parts = numbers["F"]
    part = parts if numbers["n"] == LAST else numbers["n"]
    if 12 % parts or not 1 <= part <= parts:
        return _NO_DATE
    return Point(numbers["Y"], (part - 1) * 12 // parts + 1, months=12 // parts)


def _century(group: list[Token], later: list[list[Token]]) -> Point:
    """A century, which runs from its year 1 to its year 100, or a part or a decade of one."""
    kinds = "".join(token.kind for token in group)
    numbers = [token.number for token in group if token.kind == "n"]
    if kinds.startswith(("C", "nC")):  # "séc. XVIII, 1.ª metade"
        numbers.reverse()
    elif kinds == "nF":  # "1.ª metade - 2.ª metade do séc. XVIII"
        numbers += [token.number for token in (later[0] if later else []) if token.kind == "n"][-1:]
    if not 1 <= numbers[-1] <= 30:
        return _NO_DATE
    hundreds = (numbers[-1] - 1) * 100
    if "D" in kinds:
        return _NO_DATE if numbers[0] % 10 else Point(hundreds + numbers[0], years=10)
    if "nF" not in kinds:  # "Metade do século" is its middle, which is vague.
        return Point(hundreds + 1, years=100)
    parts = group[kinds.index("F")].number
    part = parts if numbers[0] == LAST else numbers[0]
    if len(numbers) < 2 or not 1 <= part <= parts:
        return _NO_DATE
    before, through = (100 * number // parts for number in (part - 1, part))
    if group[-1].era == "BC":  # Its first half has the higher numbers.
        before, through = 100 - through, 100 - before
    return Point(hundreds + before + 1, years=through - before)


def _with_shared_parts(points: list[Point]) -> list[Point]:
    """Each date with what it left to its neighbours to say, as in `2 a 5 de Março de 1850`."""
    points = list(points)
    for index in reversed(range(len(points) - 1)):
        points[index] = _completed_from_next(points[index], points[index + 1])
    for index in range(1, len(points)):
        points[index] = _completed_from_previous(points[index], points[index - 1])
    return points


def _can_complete(point: Point, other: Point) -> bool:
    is_one_calendar = not point.month or (point.era == REPUBLIC) == (other.era == REPUBLIC)
    return bool(other.year and other.years == 1 and is_one_calendar and (point.month or point.day))


def _completed_from_next(point: Point, following: Point) -> Point:
    if point.year or not _can_complete(point, following):
        return point
    if point.month:
        # "Dezembro a Março de 1851" starts in the year before.
        earlier = (0 < following.month < point.month) * (1 if following.era == "BC" else -1)
        return point._replace(year=following.year + earlier, era=following.era)
    if following.month and following.day:
        return following._replace(day=point.day, doubt=point.doubt)
    return point


def _completed_from_previous(point: Point, previous: Point) -> Point:
    if (point.year and point.month) or not _can_complete(point, previous):
        return point
    point = point._replace(era=point.era or previous.era)
    if point.month:
        return point._replace(year=previous.year + (point.month < previous.month))
    if previous.day:
        return point._replace(year=point.year or previous.year, month=previous.month)
    if point.year:
        return point
    # A bare number replaces the last figures of the date before it: 1850-03/05, 1914-18.
    if previous.month:
        return point._replace(year=previous.year, month=point.day, day=0)
    year = previous.year - previous.year % (10 if point.day < 10 else 100) + point.day
    return point._replace(year=year, day=0) if previous.year <= year else point

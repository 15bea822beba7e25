"""A unit's full reference code (ISAD(G) 3.1.1): country, repository, and the way down to it."""

import re

from fnaa.model.words import fold

REFERENCE_CODE = "referenceCode"
"""The type of the `otherIdentifiers` entry that holds the full code."""
OWN_PART = "unitId"
"""The type of the entry that keeps what the source gave, where that was less."""

_LONGEST = 200
"""No code grows past this, so a tree thousands of levels deep costs no more for each unit."""
_RUN = re.compile(r"\d+|[^\W\d_]+")
_FROM_THE_COUNTRY = re.compile(r"[A-Z]{2}/[^\W\d][^/]*/[^/]+|[a-z]+://|ark:|urn:")
_SHELF_MARK = re.compile(r"\d+ ?[A-Z][A-Za-z]{0,4}[ /]?\d")
"""As French archives write them: `4 Fi 23`."""
_SPACED_RANGE = re.compile(r"\d\S*(?: \S+)?(?: [-–à] |–| to | bis |[,;] ).*\d")
_REPEATED_STEM = re.compile(r"(.*[^\d-])\d+(?:/[A-Z])? ?- ?\1\d|(.{4,}/)\d+\2\d")
_BARE_NUMBERS = re.compile(r"(?:^|/)([1-9]\d{0,8})-([1-9]\d{0,8})$")
_TWO_NUMBERS = re.compile(r"[^-]*?(?<!\d)([1-9]\d*)(?: ?[rv]°?)?-([1-9]\d*)[^-]*")


def full_code(own: str, parent: str = "", country: str = "", repository: str = "") -> str:
    """`own` is what the source gives, and `parent` the full code of the nearest unit above.

    Whatever `own` already holds is not added again: under `PT/ADX/CM`, each of `001`, `CM/001` and
    `PT/ADX/CM/001` gives the last.
    """
    own, institution = " ".join(own.split()), _institution(country, repository)
    above = (not is_range(parent) and _unless_it_covers(parent, own)) or institution
    if not (above and (runs := _runs(own))) or len(above) + len(own) >= _LONGEST:
        return own
    if continued := _continued(above, own, runs, _runs(institution)):
        return continued
    is_whole = len(runs) > 2 and institution.startswith(f"{runs[0].upper()}/")
    if is_whole or _FROM_THE_COUNTRY.match(own) or is_range(own):
        return own
    if above != institution and _stands_alone(above, own, runs, _runs(institution)):
        return full_code(own, "", country, repository)
    return f"{above.rstrip('/')}/{own.lstrip('/')}"


def is_range(code: str) -> bool:
    """Whether it covers several shelf marks, as `3 E 1-50` does. No other code is built on it."""
    if len(code) > _LONGEST or _BARE_NUMBERS.search(code):
        return False
    if _SPACED_RANGE.search(code) or _REPEATED_STEM.match(code):
        return True
    if not (found := _TWO_NUMBERS.fullmatch(code)):
        return False
    first, last = int(found[1]), int(found[2])
    return first < last and not 1000 < first < last < 2100


def _unless_it_covers(parent: str, own: str) -> str:
    """Item 12 is no part of a code that ends in 1-50: it is one of those fifty."""
    found = _BARE_NUMBERS.search(parent) if re.fullmatch(r"\d{1,9}", own) else None
    covers = found and int(found[1]) <= int(own) <= int(found[2]) and int(found[1]) < 1000
    return parent[: found.start()] if found and covers else parent


def _runs(code: str) -> list[str]:
    """Its runs of letters and of digits, since `1J12` and `1 J 12` are the same."""
    return _RUN.findall(fold(code))


def _institution(country: str, repository: str) -> str:
    """`pt` and `adprt` are `PT/ADPRT`, and so is the ISIL `PT-ADPRT`."""
    country, repository = country.strip().upper(), repository.strip()
    repository = repository.upper() if repository.islower() else repository
    if found := re.fullmatch(rf"({re.escape(country) or '[A-Z]{2}'})[-/ ](.+)", repository):
        country, repository = found.groups()
    return repository and f"{country}/{repository}".lstrip("/")


def _continued(above: str, own: str, runs: list[str], institution: list[str]) -> str:
    """The full code, where `own` begins by repeating the end of the code above."""
    starts = [0, *(found.end() for found in re.finditer("[/ ]", above))]
    tails = [
        (start, tail)
        for start in starts
        if (tail := _runs(above[start:])) and runs[: len(tail)] == tail
        if above[start - 1 : start] != " " or _runs(above[:start]) == institution
    ]
    for start, tail in tails:
        if len(runs) > len(tail):
            rest = own[[*_RUN.finditer(own)][: len(tail)][-1].end() :]
            # Neither A1 under A, nor 001-A under 001, repeats anything.
            is_apart = not rest[:1].isalnum() or " " in above[start:]
            is_numbered = tail[0].startswith("0") and _runs(above[:start]) != institution
            if is_apart and not (is_numbered and rest.startswith("-")):
                return own if is_range(own) and not rest.startswith("-") else above[:start] + own
    # Item 001 of series 001 is no repetition, but a second `MS 12` is.
    is_repeated = tails and runs == tails[0][1] and len(runs) > 1 and not "".join(runs).isdigit()
    return above[: tails[0][0]] + own if is_repeated else ""


def _stands_alone(above: str, own: str, runs: list[str], institution: list[str]) -> bool:
    """Whether it is whole within its repository, though not made from the code above."""
    path = _runs(above)
    fonds = path[len(institution) :] if path[: len(institution)] == institution else path
    begins_alike = runs[:1] == fonds[:1] and bool(re.match(r"[^\W\d]{2,}\W+\w", own))
    is_neighbour = len(runs) > 2 and runs[:2] in (fonds[:2], path[:2])
    return begins_alike or is_neighbour or bool(_SHELF_MARK.match(own))

"""What each column of a table means, beside the other columns and with the values that it has."""

import re
from collections.abc import Sequence
from functools import lru_cache

from fnaa.formats.source_dates import span_or_none
from fnaa.formats.tables import archivesspace, vocabulary
from fnaa.formats.tables.flags import flag_of, says_public
from fnaa.formats.tables.targets import CHOICES, IGNORED, NAME, PLACING, ROLES, own_headers
from fnaa.formats.tables.vocabulary import Meaning
from fnaa.model.choices import choice_for
from fnaa.model.elements import SERVER_SET
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS, PRODUCING_ENTITIES, RELATIONSHIPS
from fnaa.model.levels import level_of
from fnaa.model.words import fold, squeezed

OWN, LABEL, MAPPED = "own", "label", "mapped"
"""The sections of a header that is an element's path or label, and of a name column by `--map`."""
LAST_RESORT = 5
"""The rank of a name column whose header is not known."""
UNTOLD = 0.4
"""How well values suit a target when they tell nothing."""

Sample = Sequence[list[str]]
"""The first rows under the header."""

_LONGEST_HEADER = 100
_SECTIONS = {
    PRODUCING_ENTITIES.name: ("producingEntities", "contacts", "privateContacts", "any"),
    EXTERNAL_RESOURCES.name: ("units", "inventory", "externalResources", "any"),
}
_OF_NAMES = {NAME, "surname", "forename"}
_POSTS = {"cargo", "office", "position", "role", "puesto", "poste", "jobtitle", "mandato", "mandat"}
"""Beside one of these, a start and an end may be those of a term of office, and not of a life."""
_FIGURE = re.compile(r"\d")
_NO_PLACE = re.compile(
    r"\W*(?:[ns]\W*[adf]|null|unknown|not known|desconh?[eo]cid[oa]|inconnue?|ignorad[oa]"
    r"|(?:sem|sin|sans|no) (?:data|fecha|date)|viv[oa]|vivante?|living|alive)?\W*"
)
_OF_RAD = re.compile("rad[A-Z]")
"""AtoM's fields for the Canadian rules."""
_FULL_CODE = re.compile(r"[A-Z]{2}([/ -])[A-Z][\w.-]*\1\w")


def resolved(
    resource: str,
    headers: list[str],
    chosen: dict[str, str],
    sample: Sample = (),
    is_holding: bool = False,
) -> list[Meaning | None]:
    """None for a column that is unknown."""
    choices = _choices(resource, headers, chosen)
    unfit = [] if is_holding else ["contacts"]
    if not any(
        _is_of_an_inventory(found[0], sample, n) for n, found in enumerate(choices) if found
    ):
        unfit.append("inventory")
    choices = [[one for one in found if one.section not in unfit] for found in choices]
    every = [one for found in choices for one in found]
    ranks = [one.rank for one in every if one.target == NAME]
    # Beside a surname, a company or a title is not the name.
    best = min(
        [*ranks, *(2 for one in every if one[:2] == ("surname", "") and not one.is_guess)],
        default=0,
    )
    likeliest = [_likeliest(found, best, sample, n) for n, found in enumerate(choices)]
    names = {n: one for n, one in enumerate(likeliest) if one and one.target == NAME}
    # Only one guess gives the name, and a full name beside a shorter one is another form.
    full = [n for n, one in names.items() if one.type and not all(o.type for o in names.values())]
    for place in [*names][1:] if best > 2 else full:
        likeliest[place] = _likeliest(choices[place], 0, sample, place)
    mapped = {*map(squeezed, chosen)}
    has_post = resource == PRODUCING_ENTITIES.name and not _POSTS.isdisjoint(map(squeezed, headers))
    for place, one in enumerate(likeliest):
        if one and one.type == "initials":
            is_needed = {o.target for o in likeliest if o and o != one} & _OF_NAMES == {"surname"}
            likeliest[place] = one._replace(type="") if is_needed else None
        elif one and one.type == "birth" and squeezed(headers[place]) not in mapped:
            likeliest[place] = _date_or_place(one, values_in(sample, place))
        elif one and one.type == "start" and has_post and squeezed(headers[place]) not in mapped:
            likeliest[place] = one._replace(is_guess=True)
        elif one and one[:2] == ("otherIdentifiers", "") and _is_shared(headers, sample, place):
            likeliest[place] = one._replace(type="shelfmark")
    return likeliest


def _is_shared(headers: list[str], sample: Sample, place: int) -> bool:
    """The files of several people may be in one box, whose mark then identifies none of them."""
    if not any("cota" in words for words in vocabulary.readings_of(headers[place])):
        return False
    values = values_in(sample, place)
    return len({*values}) < len(values)


def _date_or_place(meaning: Meaning, values: list[str]) -> Meaning | None:
    """`Nascido em` may ask when or where, and `Falecido` only whether."""
    if meaning.part or any(map(_FIGURE.search, values)):
        return meaning
    told = [value for value in values if not _NO_PLACE.fullmatch(fold(value))]
    if not told or any(map(span_or_none, told)):
        return meaning
    if all(flag_of(value) is not None for value in told):
        return None
    type_ = "birthplace" if meaning.target.endswith(".from") else "deathplace"
    is_named = all(value[0].isupper() for value in told)
    return Meaning("places", type_, meaning.section, is_guess=True) if is_named else meaning


def of_name(resource: str, name: str) -> Meaning | None:
    """Of an element, or a header, that a person names in an option."""
    return resolved(resource, ["column"], {"column": name})[0]


def _choices(resource: str, headers: list[str], chosen: dict[str, str]) -> list[list[Meaning]]:
    by_header = {squeezed(header): target.strip() for header, target in chosen.items()}
    names = [by_header.get(squeezed(header)) if by_header else None for header in headers]
    short = [header if len(header) <= _LONGEST_HEADER else "" for header in headers]
    words = [name or word for name, word in zip(names, vocabulary.in_company(short), strict=True)]
    owns = [own_headers(resource).get(squeezed(word), "") for word in words]
    is_ours = SERVER_SET[0] in owns or NAME in headers
    is_coded = resource == EXTERNAL_RESOURCES.name and archivesspace.is_template(short)
    choices = []
    for header, name, word, own in zip(short, names, words, owns, strict=True):
        if name == IGNORED:
            found = [Meaning(IGNORED)]
        elif own and (own == name or (is_ours and (own == word or own in SERVER_SET))):
            found = [Meaning(own, section=OWN)]
        elif name and name in ROLES.get(resource, ()):
            found = [Meaning(name, section="units" if name in PLACING else resource)]
        elif is_coded and not name:
            found = archivesspace.meanings_of(word)
        else:
            found = [*_meanings(resource, word)]
        if word != header and word.startswith("?"):
            found = [one._replace(is_guess=True) for one in found]
        if name:
            found = [one._replace(is_guess=False) for one in found if one.rank < LAST_RESORT]
        if name and found and found[0].target == NAME:
            found = [found[0]._replace(section=MAPPED, rank=1)]
        choices.append(found)
    return choices


@lru_cache(maxsize=4096)
def _meanings(resource: str, header: str) -> tuple[Meaning, ...]:
    """All that a header may mean, the likeliest first."""
    if resource == RELATIONSHIPS and header.lower().startswith("attributes."):
        return (Meaning("attributes." + header.partition(".")[2], section=OWN),)
    own, is_kind = own_headers(resource).get(squeezed(header), ""), resource in KINDS
    is_path = bool(own) and squeezed(own) == squeezed(header)
    ours = (Meaning(own, section=OWN if is_path else LABEL),) if own else ()
    if is_path and not (is_kind and own.islower() and "." not in own):
        return ours
    sections = _SECTIONS.get(resource, (resource, "any") if is_kind else (resource,))
    everyday = (_of_kind(resource, one) for one in vocabulary.meanings_in(sections, header))
    # Other tables have their own use for `Notes`, `Status`, `Created` and `Title`.
    if own and not is_path and "." not in own and own not in (*SERVER_SET, NAME, "status"):
        return (*(one for one in everyday if one and one.target == own), *ours)
    if found := tuple(filter(None, everyday)):
        return found
    if is_kind and own in SERVER_SET[1:]:
        return ()
    if ours or not is_kind:
        return ours
    if resource == EXTERNAL_RESOURCES.name and _OF_RAD.match(header):
        return (Meaning("description", header, "inventory"),)
    likely = (_of_kind(resource, one) for one in vocabulary.likely_meanings_in(sections, header))
    return tuple(filter(None, likely)) or _as_a_name(header)


def _of_kind(resource: str, meaning: Meaning) -> Meaning | None:
    if not (kind := KINDS.get(resource)):
        return meaning
    path, dot, qualifier = meaning.target.partition(".")
    if path == "dates":
        path = kind.date_element
    elif path == "description" and path not in kind.elements:
        path = "history"
    is_known = path in ("", IGNORED, *kind.elements, *ROLES.get(resource, ()))
    return meaning._replace(target=path + dot + qualifier) if is_known else None


def _as_a_name(header: str) -> tuple[Meaning, ...]:
    """For want of any other, a column such as `Nome do navio` gives the name."""
    words = next(iter(vocabulary.readings_of(header)), frozenset())
    if len(words) != 2 or words.isdisjoint(("name", "designation", "title")):
        return ()
    return (Meaning(NAME, section="any", rank=LAST_RESORT + ("name" not in words), is_guess=True),)


def values_in(sample: Sample, place: int) -> list[str]:
    return [text for cells in sample if place < len(cells) and (text := cells[place].strip())]


def is_full_code(code: str) -> bool:
    """Whether it starts with a country and a repository, as `PT/ADX/CM` does."""
    return bool(_FULL_CODE.match(code))


def _is_of_an_inventory(meaning: Meaning, sample: Sample, place: int) -> bool:
    if meaning.section == "units":
        return True
    if meaning.target == "referenceCode":
        return any(map(is_full_code, values_in(sample, place)[:1]))
    if meaning.target == "levelOfDescription":
        values = values_in(sample, place)
        return meaning.section != "inventory" or share_understood(meaning.target, values) > 0.5
    return meaning.target in ("depth", "creator") and meaning.section == "inventory"


def _likeliest(found: list[Meaning], best_rank: int, sample: Sample, place: int) -> Meaning | None:
    names = [one for one in found if one.target == NAME]
    name = min(names, key=lambda one: one.rank, default=None)
    if name and (name.rank <= best_rank or name.section == MAPPED):
        return name
    if len(others := [one for one in found if one.target != NAME]) > 1:
        values = values_in(sample, place)
        others = [max(others, key=lambda one: share_understood(one.target, values))]
    return others[0] if others and others[0].target else None


def share_understood(target: str, values: list[str]) -> float:
    """How well some values suit a target that takes only certain words."""
    if target == "depth":
        understood = [*map(str.isdecimal, values)]
    elif target == "levelOfDescription":
        understood = [bool(level_of(value)) for value in values]
    elif target == "publicEntity":
        understood = [says_public(value) is not None for value in values]
    else:
        understood = [bool(choice_for(target, value)) for value in values if target in CHOICES]
    if not understood:
        return UNTOLD
    share = sum(understood) / len(understood)
    # One draft is reason enough to read the column.
    return (1 + share) / 2 if share and target in ("status", "publicEntity") else share

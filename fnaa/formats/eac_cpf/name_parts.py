"""One heading from a name in parts, whatever order the source gives them in."""

import re

from fnaa.model.words import squeezed

_SURNAME, _FORENAME, _SUBDIVISION, _NON_SORTING, _FULLER, _PARTICLE, _REST = range(7)
_TYPES = {
    _SURNAME: "surname sirname familyname lastname primaryname apelido apelidos sobrenome apellido "
    "apellidos apellido1 apellido2 primerapellido segundoapellido nom nomdefamille patronyme "
    "nachname familienname cognome achternaam",
    _FORENAME: "forename forenames firstname givenname givennames given middlename restofname "
    "nome nomeproprio nombre prenom prenoms vorname voornaam",
    _SUBDIVISION: "subdivisionname subordinatename subordinatename1 subordinatename2 subdivision "
    "subordinateunit secondarypart tertiarypart 110b 410b",
    _NON_SORTING: "nonsort nonfiling",
    _FULLER: "fullerform nameexpansion",
    _PARTICLE: "prefix infix particle",
}
_ORDER = {_SURNAME: 0, _FORENAME: 1, _FULLER: 2}
_FULL_STOP = re.compile(r"\w{5}\.$")
"""After a word too long to be an abbreviation, it already divides the parts."""
_SORTS = {word: sort for sort, words in _TYPES.items() for word in words.split()}


def heading(parts: list[tuple[str, str]]) -> tuple[str, str]:
    """From each part's local type and text: the name, and how it files if that differs."""
    typed = [(_sort_of(type_), text) for type_, text in parts if text]
    if len(typed) > 1 and typed[0][0] == _NON_SORTING:
        article, rest = typed[0][1], _joined(typed[1:])
        return article + " " * (article[-1] not in "'’-") + rest, rest
    if {_SURNAME, _FORENAME} <= {sort for sort, _ in typed}:
        # A particle follows the forename, as in Gogh, Vincent van.
        particles = [(_FORENAME, text) for sort, text in typed if _is_particle(sort, text)]
        typed = [part for part in typed if not _is_particle(*part)] + particles
        typed.sort(key=lambda part: _ORDER.get(part[0], len(_ORDER)))
    return _joined(typed), ""


def _is_particle(sort: int, text: str) -> bool:
    """A prefix with a capital is a title."""
    return sort == _PARTICLE and text.islower()


def _sort_of(local_type: str) -> int:
    """A type may be the end of a vocabulary's address."""
    word = re.split("[#/]", re.sub(r"/(\d{3})/(\w)$", r"/\1\2", local_type))[-1]
    return _SORTS.get(squeezed(word), _REST)


def _joined(parts: list[tuple[int, str]]) -> str:
    name, previous = "", _REST
    for sort, text in parts:
        text = f"({text})" if name and sort == _FULLER and text[0] != "(" else text
        if not name:
            name = text
        elif sort == _SUBDIVISION:
            name = f"{name.rstrip(',.')}. {text}"
        elif (
            text.startswith("(")
            or _FULL_STOP.search(name)
            or sort == previous in (_SURNAME, _FORENAME)
        ):
            name = f"{name.rstrip(',')} {text}"
        else:
            name = f"{name.rstrip(',')}, {text}"
        previous = sort
    return name

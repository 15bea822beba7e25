"""Whether the addresses and contacts in a table are those of holding institutions."""

import re

from fnaa.formats.tables.flags import flag_of
from fnaa.formats.tables.meanings import Sample, values_in
from fnaa.formats.tables.targets import NAME
from fnaa.formats.tables.vocabulary import Meaning
from fnaa.messages import Message
from fnaa.model.choices import choice_for
from fnaa.model.words import fold

_BLOCK = "holdingEntity"
_REPOSITORY = re.compile(r"\b(?:arquiv|archiv|bibliot|librar|muse[uoe]|record office)")


def are_holders(
    headers: list[str], found: list[Meaning | None], constants: dict[str, str], sample: Sample
) -> tuple[bool, str]:
    """`found` is what the columns mean if they are not. Gives also what to say of a guess."""

    def values(target: str) -> list[str]:
        places = (place for place, one in enumerate(found) if one and one.target == target)
        return [
            *filter(None, [constants.get(target)]),
            *(v for n in places for v in values_in(sample, n)),
        ]

    if _BLOCK in constants:
        return bool(flag_of(constants[_BLOCK])), ""
    known = [one for one in found if one]
    if any(target.startswith(_BLOCK) for target in (*constants, *(one.target for one in known))):
        return True, ""
    if not any(one.section == "privateContacts" for one in known):
        return False, ""
    # AtoM gives an address only in its table of repositories.
    if "authorizedFormOfName" in headers:
        return True, ""
    names = values(NAME)
    if 2 * sum(bool(_REPOSITORY.search(fold(name))) for name in names) > len(names):
        return True, Message(
            "From their names, the guess is that these are holding institutions. To correct it, "
            "use --set holdingEntity=false."
        )
    types = {choice_for("entityType", value) for value in values("entityType")}
    is_personal = any(one.target == "surname" or one.type == "birth" for one in known)
    if types & {"person", "family"} or is_personal:
        return False, ""
    return False, Message(
        "The guess is that these are not holding institutions, so an address is a place, and a "
        "telephone or email is an internal note. To correct it, use --set holdingEntity=true."
    )

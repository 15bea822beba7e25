"""The value of a choice, from however another system or a person wrote it."""

import tomllib
from functools import cache
from importlib.resources import files

from fnaa.model import labels
from fnaa.model.kinds import KINDS
from fnaa.model.terms import Terms

_OTHER_WORDS = tomllib.loads(files("fnaa.model").joinpath("choices.toml").read_text("utf-8"))


@cache
def _choices(element: str) -> Terms:
    def words(choice: str) -> str:
        said = (labels.term("choice", choice, language) for language in labels.LANGUAGES)
        return ",".join((*said, _OTHER_WORDS.get(choice, "")))

    elements = (kind.elements[element] for kind in KINDS.values() if element in kind.elements)
    return Terms({choice: words(choice) for one in elements for choice in one.choices})


def choice_for(element: str, text: str) -> str | None:
    found = _choices(element).meaning_of(text)
    if found or element != "entityType":
        return found
    # `Empresa pública` is a body, but what follows `Pessoa` may say that it is no person.
    starts = (" ".join(text.split()[:length]) for length in (2, 1))
    return next(
        (one for one in map(_choices(element).meaning_of, starts) if one == "corporateBody"), None
    )

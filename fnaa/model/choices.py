"""The value of a choice, from however another system or a person wrote it."""

from functools import cache

from fnaa.model import labels
from fnaa.model.kinds import KINDS
from fnaa.model.words import squeezed

_OTHER_WORDS = {
    "corporateBody": "corporate, organisation, organization, pessoa colectiva, colectividade, "
    "entidade coletiva, instituição, collectivité",
    "person": "personne, persona, pessoa, individual",
    "family": "famille",
    "minimal": "minimum, élémentaire, mínima",
    "partial": "basic, moyenne, médio, média",
    "full": "extended, complete, complète, completa, máximo",
}


@cache
def _choices(element: str) -> dict[str, str]:
    return {
        squeezed(text): choice
        for kind in KINDS.values()
        if element in kind.elements
        for choice in kind.elements[element].choices
        for text in (
            choice,
            *(labels.term("choice", choice, language) for language in labels.LANGUAGES),
            *_OTHER_WORDS.get(choice, choice).split(","),
        )
    }


def choice_for(element: str, text: str) -> str | None:
    return _choices(element).get(squeezed(text))

"""Yes and no, and whether a row may be published, as people write them."""

from fnaa.formats import atom
from fnaa.model.words import fold

_FLAGS = dict.fromkeys(
    ("true", "yes", "y", "1", "sim", "s", "verdadeiro", "x", "si", "verdadero", "oui", "vrai"), True
) | dict.fromkeys(("false", "no", "n", "0", "nao", "falso", "non", "faux"), False)
_PUBLIC = ("public", "publico", "publica", "publique", "publicada", "publiee", "visible", "visivel")
_PRIVATE = (
    *("draft", "rascunho", "preliminar", "borrador", "brouillon", "ebauche", "unpublished"),
    *("private", "privado", "privada", "prive", "privee", "confidential", "confidencial"),
    *("confidentiel", "restricted", "reservado", "restrito", "internal", "interno", "interne"),
    *("hidden", "oculto", "nao publicado", "no publicado", "non publie", "not published"),
)


def flag_of(text: str) -> bool | None:
    return _FLAGS.get(fold(text))


def says_public(text: str) -> bool | None:
    """None for a word that says neither."""
    if fold(text) in _PUBLIC or atom.is_published(text):
        return True
    return False if fold(text) in _PRIVATE else flag_of(text)

"""Levels of description. A record keeps the word its source used; this says what it means."""

from functools import lru_cache
from typing import Any

from fnaa.model.terms import Terms

# A unit sits only under one of the same or a lower rank. Rank 0 may be anywhere.
_LEVELS = {
    "fonds": (1, "F, fundo, fondo"),
    "subfonds": (2, "SF, subfundo, subfondo, sous-fonds"),
    "section": (3, "SC, secção, seção, sección"),
    "subsection": (4, "SSC, subsecção, subseção, subsección, sous-section"),
    "subsubsection": (5, "SSSC, subsubsecção, subsubseção"),
    "series": (6, "SR, série"),
    "subseries": (7, "SSR, subsérie, sous-série"),
    "subsubseries": (8, "SSSR, subsubsérie"),
    "storageUnit": (9, "UI, unidade de instalação, unidad de instalación"),
    "file": (
        9,
        "DC, documento composto, dossiê, dossier, processo, expediente, "
        "unidad documental compuesta",
    ),
    "item": (10, "D, DS, documento simples, pièce, unidad documental simple"),
    "collection": (0, "CL, coleção, colecção, colección"),
    "recordgrp": (0, "record group, grupo de fundos"),
    "subgrp": (0, "subgroup"),
    "class": (0, "classe"),
    "package": (0, "pacote"),
}
NEVER_NESTED = (_LEVELS["fonds"][0], _LEVELS["item"][0])
"""The ranks that cannot even sit under their own."""

_MEANINGS = Terms({level: words for level, (_, words) in _LEVELS.items()})


@lru_cache(maxsize=1024)
def level_of(text: str) -> str | None:
    return _MEANINGS.meaning_of(text)


def rank_of(text: str) -> int | None:
    level = level_of(text)
    return (_LEVELS[level][0] or None) if level else None


def may_contain(parent: str, part: str) -> bool:
    above, below = rank_of(parent), rank_of(part)
    return not (above and below and ranks_clash(above, below))


def ranks_clash(above: Any, below: Any) -> Any:
    """Whether a unit cannot be under another. It takes ranks, or the SQL columns that hold them."""
    top, bottom = NEVER_NESTED
    return (below < above) | ((below == above) & ((below == top) | (below == bottom)))

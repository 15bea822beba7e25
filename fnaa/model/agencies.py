"""The agencies of sources that name none.

The first such source to use an identifier keeps the empty agency. A later one stands under an
agency made from its provenance, which is the mark that all the records of one source share.
An institution's stand apart from everyone else's, because their agency also names its loader.
"""

import re
from functools import lru_cache

from fnaa.model.identifiers import identifier_of

_KINDS_OF_IDENTIFIER = frozenset(("", "legacyid", "recordid", "referencecode", "unitid", "local"))
"""A table gives its identifier's type in the agency's place, and these tell nobody apart."""
_MADE = re.compile(r" ?\bsource [0-9a-f]{16}$")
_LOADER = re.compile(r" ?\bfor (fnaa:p:\d+|harvest \d+)\b")
_HARVEST = "harvest "

PROVENANCE_LENGTH = 16


@lru_cache(maxsize=1024)
def as_given(agency: str) -> str:
    """What the source itself had in its agency's place."""
    return _MADE.sub("", without_loader(agency))


@lru_cache(maxsize=1024)
def is_unnamed(agency: str) -> bool:
    return as_given(agency).lower() in _KINDS_OF_IDENTIFIER


def is_made(agency: str) -> bool:
    return bool(_MADE.search(agency))


def made_for(agency: str, provenance: str) -> str:
    return f"{_MADE.sub('', agency)} source {provenance[-PROVENANCE_LENGTH:]:0>16}".lstrip()


def loader_for(institution: int | None, harvest: int | None) -> str:
    """A harvest source, or else an institution. Empty for those who belong to none."""
    if harvest is not None:
        return f"{_HARVEST}{harvest}"
    return identifier_of(institution) if institution else ""


@lru_cache(maxsize=1024)
def loader_in(agency: str) -> str:
    return found[1] if (found := _LOADER.search(agency)) else ""


def harvest_in(agency: str) -> int | None:
    loader = loader_in(agency)
    return int(loader.removeprefix(_HARVEST)) if loader.startswith(_HARVEST) else None


@lru_cache(maxsize=1024)
def without_loader(agency: str) -> str:
    while _LOADER.search(agency):
        agency = _LOADER.sub("", agency).lstrip()
    return agency


@lru_cache(maxsize=1024)
def with_loader(agency: str, loader: str) -> str:
    if not loader:
        return without_loader(agency)
    made = _MADE.search(agency)
    parts = (as_given(agency), f"for {loader}", made[0].strip() if made else "")
    return " ".join(filter(None, parts))

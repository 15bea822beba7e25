"""The agencies of sources that name none.

The first such source to use an identifier keeps the empty agency. A later one stands under an
agency made from its provenance, which is the mark that all the records of one source share.
"""

import re
from functools import lru_cache

_KINDS_OF_IDENTIFIER = frozenset(("", "legacyid", "recordid", "referencecode", "unitid", "local"))
"""A table gives its identifier's type in the agency's place, and these tell nobody apart."""
_MADE = re.compile(r" ?\bsource [0-9a-f]{16}$")

PROVENANCE_LENGTH = 16


@lru_cache(maxsize=1024)
def as_given(agency: str) -> str:
    """What the source itself had in its agency's place."""
    return _MADE.sub("", agency)


@lru_cache(maxsize=1024)
def is_unnamed(agency: str) -> bool:
    return as_given(agency).lower() in _KINDS_OF_IDENTIFIER


def is_made(agency: str) -> bool:
    return as_given(agency) != agency


def made_for(agency: str, provenance: str) -> str:
    return f"{as_given(agency)} source {provenance[-PROVENANCE_LENGTH:]:0>16}".lstrip()

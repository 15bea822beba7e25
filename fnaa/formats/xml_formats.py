"""Telling a format by the elements that its XML starts with."""

from itertools import islice

from fnaa.formats.ardi.parsing import RESOURCE_OF_TAG
from fnaa.formats.dublin_core import fields as dublin_core
from fnaa.formats.eac_cpf import formats as eac
from fnaa.formats.eag import reading as eag
from fnaa.formats.marc import formats as marc
from fnaa.formats.safe_xml import Events, Node, local_name

LOOK_AHEAD = 2_000
"""How many starts and ends of elements may come before a format shows."""

_FORMAT_OF_ELEMENT = {
    **dict.fromkeys(RESOURCE_OF_TAG, "xml"),
    **eac.FORMAT_OF_ROOT,
    **dict.fromkeys(eag.ROOTS, "eag"),
    **marc.FORMAT_OF_ROOT,
    "ead": "ead",
    "mets": "mets",
}


def format_of_root(node: Node, or_dublin_core: bool = False) -> str | None:
    name = local_name(node)
    if or_dublin_core and name in (*dublin_core.ROOTS, "RDF"):
        return "dc"
    return _FORMAT_OF_ELEMENT.get(node.tag) or _FORMAT_OF_ELEMENT.get(name)


def format_among(events: Events) -> tuple[str | None, list[tuple[str, Node]]]:
    """The format, and the events that were used up in finding it.

    Dublin Core counts only where nothing else does, since wrappers describe themselves with it.
    """
    used, fallback = [], None
    for step in islice(events, LOOK_AHEAD):
        used.append(step)
        event, node = step
        if event == "end":
            continue
        name = format_of_root(node)
        # Words such as `function`, which are roots of ours, are fields in other vocabularies.
        if name and not (name == "xml" and fallback and node.tag.startswith("{")):
            return name, used
        fallback = fallback or ("dc" if dublin_core.is_sign(node) else None)
    return fallback, used

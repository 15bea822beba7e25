"""What a record gains when a duplicate is merged into it."""

import re
from collections import Counter

from fnaa.model.elements import Document
from fnaa.model.gains import is_rewrite


def as_absorbed(document: Document) -> Document:
    """A duplicate's content as its survivor takes it: its headings become other forms."""
    taken = {name: value for name, value in document.items() if name != "publicEntity"}
    taken["otherFormsOfName"] = taken.pop("authorizedFormsOfName") + taken.get(
        "otherFormsOfName", []
    )
    return taken


def change_as_absorbed(
    base: Document, changed: Document, survivor: Document
) -> tuple[Document, Document]:
    """Two versions of a duplicate, less what its survivor does not take, which cannot clash.

    That is a name that is the survivor's heading or that it lacks, and a scalar that differs.
    """
    old, new = as_absorbed(base), as_absorbed(changed)
    held = survivor.get("otherFormsOfName", [])
    lacking = [entry for entry in old["otherFormsOfName"] if entry not in held]
    headings = {entry["value"] for entry in survivor["authorizedFormsOfName"]}
    for version in (old, new):
        forms = [
            entry
            for entry in version.pop("otherFormsOfName")
            if entry in held or not (entry in lacking or entry["value"] in headings)
        ]
        if forms:
            version["otherFormsOfName"] = forms
    return old, _with_scalars_standing(old, new, survivor)


def _with_scalars_standing(old: Document, new: Document, survivor: Document) -> Document:
    result = dict(new)
    for name in old.keys() & survivor.keys():
        if isinstance(old[name], dict) and name in new:
            result[name] = _with_scalars_standing(old[name], new[name], survivor[name])
        elif not isinstance(old[name], dict | list) and old[name] != survivor[name]:
            result[name] = old[name]
    return result


def offer_of(duplicate: Document, known_as: str | None) -> Document:
    """All that a survivor may gain from a duplicate, its identifier included."""
    offer = as_absorbed(duplicate)
    if known_as:
        mark = {"value": known_as, "type": "merged"}
        offer["otherIdentifiers"] = [*offer.get("otherIdentifiers", ()), mark]
    return offer


def absorb(survivor: Document, duplicate: Document, known_as: str | None) -> Document:
    """The survivor's scalars stand, and every entry of both is kept, once."""
    taken = offer_of(duplicate, known_as)
    headings = {entry["value"] for entry in survivor["authorizedFormsOfName"]}
    taken["otherFormsOfName"] = [e for e in taken["otherFormsOfName"] if e["value"] not in headings]
    return _united(survivor, taken)


def _united(kept: Document, taken: Document) -> Document:
    united = taken | kept
    for name in kept.keys() & taken.keys():
        if isinstance(kept[name], dict):
            united[name] = _united(kept[name], taken[name])
        elif isinstance(kept[name], list):
            united[name] = kept[name] + [entry for entry in taken[name] if entry not in kept[name]]
    return united


def description_of(relationship: Document) -> str:
    text = relationship.get("attributes", {}).get("description")
    return text if isinstance(text, str) else ""


def with_description(relationship: Document, text: str) -> Document:
    attributes = relationship["attributes"] | {"description": text}
    if not text:
        del attributes["description"]
    return relationship | {"attributes": attributes}


def paragraphs_of(description: str) -> list[str]:
    return [text.strip() for text in re.split(r"\r?\n\r?\n", description) if text.strip()]


def with_description_lent(kept: Document, double: Document) -> Document | None:
    """A relationship with its double's description after its own. None if that adds nothing."""
    own = description_of(kept)
    lent = [text for text in paragraphs_of(description_of(double)) if text not in own]
    return with_description(kept, "\n\n".join([own, *lent]).strip()) if lent else None


def without_lent(description: str, lent: list[str], own: str, even_if_edited: bool) -> str:
    """A description less the paragraphs that a double lent it. `own` is what it said before."""
    paragraphs, spared = paragraphs_of(description), Counter(paragraphs_of(own))
    kept = []
    for text in paragraphs:
        spared[text] -= 1
        is_lent = text in lent or (even_if_edited and any(is_rewrite(t, text, own) for t in lent))
        if spared[text] >= 0 or not is_lent:
            kept.append(text)
        elif text not in lent:
            kept += [part for part in spared if spared[part] > 0 and part in text]
    return description if kept == paragraphs else "\n\n".join(kept)

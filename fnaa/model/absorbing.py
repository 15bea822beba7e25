"""What a record gains when a duplicate is merged into it."""

from fnaa.model.elements import Document


def as_absorbed(document: Document) -> Document:
    """A duplicate's content as its survivor takes it: its headings become other forms."""
    taken = {name: value for name, value in document.items() if name != "publicEntity"}
    taken["otherFormsOfName"] = taken.pop("authorizedFormsOfName") + taken.get(
        "otherFormsOfName", []
    )
    return taken


def absorb(survivor: Document, duplicate: Document, known_as: str | None) -> Document:
    """The survivor's scalars stand, and every entry of both is kept, once."""
    taken, headings = (
        as_absorbed(duplicate),
        {e["value"] for e in survivor["authorizedFormsOfName"]},
    )
    taken["otherFormsOfName"] = [e for e in taken["otherFormsOfName"] if e["value"] not in headings]
    if known_as:
        taken["otherIdentifiers"] = [
            *taken.get("otherIdentifiers", ()),
            {"value": known_as, "type": "merged"},
        ]
    return _united(survivor, taken)


def _united(kept: Document, taken: Document) -> Document:
    united = taken | kept
    for name in kept.keys() & taken.keys():
        if isinstance(kept[name], dict):
            united[name] = _united(kept[name], taken[name])
        elif isinstance(kept[name], list):
            united[name] = kept[name] + [entry for entry in taken[name] if entry not in kept[name]]
    return united

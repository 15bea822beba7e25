"""The prose, notes and terms that recur all over an EAC-CPF record."""

import re

from fnaa.formats.xml_reading import Tag, joined
from fnaa.model.elements import Entry
from fnaa.model.words import fold

BLOCKS = ("p", "list", "outline")
_PLACE_DETAILS = ("countryCode", "latitude", "longitude", "altitude", "accuracy")


def term_of(uri: str) -> str:
    """The last part of a vocabulary's address: `…/terms#gender` is `gender`."""
    return re.split(r"[#/]", uri.rstrip("/"))[-1] if "://" in uri else uri


def keyword(text: str) -> str:
    """A term as it is looked up: no address, case, accents, spaces or punctuation."""
    return fold(term_of(text)).replace(" ", "")


def labelled(label: str, text: str) -> str:
    """A detail that has no qualifier of its own, under its EAC-CPF name, for a note."""
    return text and f"{label}: {text}"


def worded(tag: Tag) -> Entry:
    """An element's text with its language, script and link."""
    return {
        "value": tag.text() or tag.take("title"),
        "language": tag.take("lang"),
        "script": tag.take("scriptCode"),
        "uri": tag.take("href", "vocabularySource"),
    }


def block_text(tag: Tag) -> str:
    """A paragraph on one line; a list or an outline with a line for each item."""
    if tag.name in ("list", "outline"):
        return "\n".join(_items(tag, -1 if tag.name == "outline" else 0))
    return tag.text()


def _items(tag: Tag, depth: int) -> list[str]:
    lines = []
    for child in tag.children:
        if child.name in ("level", "list"):
            lines += _items(child, depth + 1)
        elif text := child.text():
            lines.append(f"{'  ' * depth}- {text}")
    return lines


def prose(tag: Tag) -> str:
    """Paragraphs, or the bare text that some systems write instead."""
    if not tag.all(*BLOCKS) or tag.lead.strip():
        return tag.text()
    paragraphs = [text for child in tag.children for text in (block_text(child), child.tail)]
    tag.taken = True
    return joined(*map(str.strip, paragraphs))


def notes(tag: Tag) -> str:
    return joined(*map(prose, tag.all("descriptiveNote")))


def citations(tag: Tag) -> str:
    cited = map(worded, tag.all("citation"))
    return joined(*(joined(entry["value"], entry["uri"], by=" ") for entry in cited))


def wrapped_text(tag: Tag) -> str:
    """The words of any XML of another standard that the element carries."""
    return joined(*(wrap.text(" ") for wrap in tag.all("objectXMLWrap")))


def place_details(place: Tag) -> str:
    return joined(*(labelled(name, place.take(name)) for name in _PLACE_DETAILS), by="\n")


def places_named(tag: Tag) -> str:
    """Where something happened, for a note."""
    places = [
        joined(labelled("placeEntry", place.text(" ")), place_details(place), by="\n")
        for place in tag.all("placeEntry")
    ]
    return joined(*places, by="\n")


def source_entries(source: Tag, name: str) -> list[Entry]:
    """A source, or another record of the same entity: its titles, link and notes."""
    entries = [worded(title) for title in source.all(name)]
    wrapped = wrapped_text(source)
    if not entries:
        entries, wrapped = [{"value": wrapped or source.own_text() or source.take("title")}], ""
    entries[0]["note"] = joined(notes(source), wrapped)
    link = source.take("href")
    return [entry | {"uri": link or entry.get("uri", "")} for entry in entries]


def language_entry(tag: Tag) -> Entry:
    """A language and script, by their names where given and else by their codes."""
    language, script = tag.first("language"), tag.first("script")
    codes = {"language": language.take("languageCode"), "script": script.take("scriptCode")}
    name, script_name = language.text() or codes["language"], script.text()
    value = f"{name} ({script_name})" if name and script_name else name or script_name
    return {"value": value or codes["script"], **codes, "note": notes(tag)}

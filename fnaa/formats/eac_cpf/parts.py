"""Reading what recurs throughout EAC-CPF, and in EAG: dates, notes and links."""

from collections.abc import Iterator
from urllib.parse import unquote

from fnaa.formats.eac_cpf.dates import DATES as DATES
from fnaa.formats.eac_cpf.dates import plain_dates, read_dates
from fnaa.formats.reading import Item, SourceRecord
from fnaa.formats.safe_xml import Node
from fnaa.formats.source_dates import SourceDate
from fnaa.formats.xml_tracking import (
    EMPHASIS_DROPPED,
    Tracker,
    children,
    descendants,
    entry,
    joined,
)
from fnaa.model.elements import Entry

STANDARDS_OF_2026 = "https://standards.openpreservation.org/"
"""How their namespaces begin."""


def is_wrapped(node: Node) -> bool:
    """Whether it is in XML that a record merely quotes, which may be another whole record."""
    return next(node.iterancestors("{*}objectXMLWrap"), None) is not None


def own_descendants(node: Node | None, *names: str) -> list[Node]:
    return [found for found in descendants(node, *names) if not is_wrapped(found)]


def emphasis_once(items: Iterator[Item]) -> Iterator[Item]:
    """A file's items, of which only the first to lose some emphasis says so."""
    is_said = False
    for item in items:
        if isinstance(item, SourceRecord) and EMPHASIS_DROPPED in item.warnings:
            if is_said:
                item.warnings.remove(EMPHASIS_DROPPED)
            is_said = True
        yield item


class EacTracker(Tracker):
    corrects = True
    """Off, a record is read as the first release read it, to be known again by that content."""

    @property
    def is_of_2026(self) -> bool:
        """Whether it is EAC-CPF 3 or EAC-F."""
        return bool(self.root.tag.startswith(f"{{{STANDARDS_OF_2026}"))

    def dates(self, node: Node | None) -> list[SourceDate]:
        """The dates directly in an element."""
        return read_dates(self, node) if self.corrects else plain_dates(self, node)

    def when(self, *nodes: Node | None) -> SourceDate:
        """All the dates in some elements, as one."""
        dates = [date for node in nodes for date in self.dates(node)]
        return dates[0] if len(dates) == 1 else SourceDate("; ".join(d.readable() for d in dates))

    def note(self, node: Node | None, *more: str) -> str:
        """The descriptive note, after any other children that have no better place."""
        others = (
            (self.prose(inner) + self._link_of(inner) for inner in children(node, *more))
            if more
            else ()
        )
        return joined([*others, self.prose(*children(node, "descriptiveNote"))])

    def _link_of(self, node: Node) -> str:
        return f" <{link}>" if (link := self.attribute(node, "href")) else ""

    def agent(self, node: Node | None) -> str:
        """A name, which since 3.0 is a label with roles beside it."""
        if not (name := self.texts(node, "label", separator=", ")):
            return self.text(node)
        roles = self.texts(node, "role", "relationship")
        return f"{name} ({roles})" if roles else name

    def local_type(self, node: Node | None) -> str:
        return unquote(self.attribute(node, "localType", "type"))

    def link(self, *nodes: Node | None) -> str:
        # In the 2026 standards, vocabularySource is only a vocabulary's name.
        older = () if self.is_of_2026 else ("vocabularySource",)
        links = (self.attribute(node, "href", "valueURI", *older) for node in nodes)
        return next(filter(None, links), "")

    def language(self, *nodes: Node | None) -> Entry:
        found = {}
        for node in reversed(nodes):
            for name, spellings in (
                ("language", ("lang", "languageOfElement")),
                ("script", ("scriptCode", "scriptOfElement")),
            ):
                if code := self.attribute(node, *spellings):
                    found[name] = code
        return found

    def described(
        self, node: Node, *value_names: str, type_: str = "", more: tuple[str, ...] = ()
    ) -> list[Entry]:
        """An element made of terms, dates and a note. `more` names children that join the note."""
        terms = children(node, *value_names)
        read = self.prose if self.is_of_2026 else self.text  # Only there are lines marked.
        value = joined(map(read, terms), "; ") if len(node) else self.text(node)
        return entry(
            value,
            type=type_ or self.local_type(node),
            uri=self.link(node, *terms),
            **self.language(*terms, node),
            **self.when(node).qualifiers(),
            note=self.note(node, *more),
        )

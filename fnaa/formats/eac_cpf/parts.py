"""Reading what recurs throughout EAC-CPF, and in EAG: dates, notes and links."""

from urllib.parse import unquote

from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.source_dates import SourceDate
from fnaa.formats.xml_tracking import Tracker, children, entry, joined
from fnaa.model.elements import Entry

DATES = ("date", "dateRange", "dateSet")


class EacTracker(Tracker):
    def dates(self, node: Node | None) -> list[SourceDate]:
        """The dates directly in an element."""
        found = []
        for date in children(node, *DATES):
            if local_name(date) == "dateSet":
                found += self.dates(date)
            elif local_name(date) == "dateRange":
                first, last = (
                    next(iter(children(date, end)), None) for end in ("fromDate", "toDate")
                )
                start = self.attribute(first, "standardDate", "notBefore")
                end = self.attribute(last, "standardDate", "notAfter")
                found.append(SourceDate.of_range(self.text(first), start, self.text(last), end))
            else:
                start, end = (
                    self.attribute(date, "standardDate", n) for n in ("notBefore", "notAfter")
                )
                found.append(SourceDate.of_point(self.text(date), start, end))
        return [date for date in found if date.text]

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

    def local_type(self, node: Node | None) -> str:
        return unquote(self.attribute(node, "localType", "type"))

    def link(self, *nodes: Node | None) -> str:
        links = (self.attribute(node, "href", "valueURI", "vocabularySource") for node in nodes)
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
        value = joined(map(self.text, terms), "; ") if len(node) else self.text(node)
        return entry(
            value,
            type=type_ or self.local_type(node),
            uri=self.link(node, *terms),
            **self.language(*terms, node),
            **self.when(node).qualifiers(),
            note=self.note(node, *more),
        )

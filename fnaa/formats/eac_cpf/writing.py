"""A producing entity as EAC-CPF. `Writer` has what the versions share; each adds its own names."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

from fnaa.formats.eac_cpf.control import MACHINE, NO_TYPE, REGISTRY, SOMEONE
from fnaa.formats.eac_cpf.identity import FILES_AS
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_dates import DateForm, dates, in_xsd, xsd_date
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.formats.xml_values import as_uri, descriptive_note, running_text
from fnaa.model.elements import Entry
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationship_words import INVERSE

_EVENT_TYPES = ("created", "revised", "deleted", "cancelled", "derived", "updated")
_RESOURCE_TERMS = {"isCreatorOf": "creatorOf", "isSubjectOf": "subjectOf"}
_DIRECTED = {
    "isSubordinateOf": ("hierarchical-parent", "hierarchical-child"),
    "isSuccessorOf": ("temporal-earlier", "temporal-later"),
}


def standard_term(link: Link) -> str:
    """The nearest of EAC-CPF's own words for a relation."""
    if link.far_kind == "producingEntities":
        return _DIRECTED.get(link.type.name, (link.type.category,) * 2)[link.inverse]
    return (
        "performs" if link.far_kind == "functions" else _RESOURCE_TERMS.get(link.type.name, "other")
    )


def own_term(link: Link) -> str | None:
    """Our name for it, where EAC-CPF's word would lose something."""
    name = link.type.name
    if name in (
        *_DIRECTED,
        *_RESOURCE_TERMS,
        "isAssociatedWith",
        "isRelatedToResource",
        "performs",
    ):
        return None
    return INVERSE * (link.inverse and name in DEFAULT_TYPES and not link.type.symmetric) + name


def link_dates(link: Link, both_ends: bool = False, form: DateForm = in_xsd) -> str:
    return dates(link.dates.get("value"), link.dates, both_ends, form)


def link_note(link: Link) -> str:
    others = (
        f"{n}: {v}" for n, v in link.attributes.items() if n not in ("dates", "role", "description")
    )
    return descriptive_note(str(link.attributes.get("description", "")), *others)


def agency_parts(description: Description) -> tuple[str | None, str, str]:
    """The maintaining agency's ISIL and name, and the XML that names the registry beside them."""
    site, maintainer = description.site.name, description.maintainer
    if not maintainer:
        return None, site, ""
    return (
        maintainer.isil or None,
        maintainer.name,
        leaf("otherAgencyCode", site, localType=REGISTRY),
    )


def events(description: Description) -> list[tuple[str, str, str, str, str]]:
    """Each event's type, its time as XML, the agent's type, the agent and what was done."""
    day = description.document["created"][:10]
    own = {
        "value": "created",
        "type": "created",
        "earliest": day,
        "latest": day,
        "note": description.site.name + MACHINE,
    }
    found = []
    for event in description.document.get("maintenanceEvents") or [own]:
        type_, agent = event.get("type", ""), event.get("note", "")
        standard = event.get("earliest") if event.get("earliest") == event.get("latest") else None
        found.append(
            (
                type_ if type_ in _EVENT_TYPES else "unknown",
                leaf(
                    "eventDateTime",
                    event.get("dates", standard or ""),
                    standardDateTime=xsd_date(standard),
                ),
                "machine" if agent.endswith(MACHINE.strip()) else "human" if agent else "unknown",
                "" if agent == SOMEONE else agent.removesuffix(MACHINE.strip()).strip(),
                event["value"] if event["value"] != type_ or type_ not in _EVENT_TYPES else "",
            )
        )
    return found


class Writer(ABC):
    PLACE: ClassVar[str]
    FUNCTIONS = "functions", "function"
    date_form: DateForm = staticmethod(in_xsd)

    def __init__(self, description: Description) -> None:
        self.description = description
        self.document = description.document
        # The schemas demand a type. The record's control area says when this is a stand-in.
        self.entity_type = self.document.get("entityType", "corporateBody")

    @abstractmethod
    def language(self, entry: Entry, with_script: bool = True) -> Attributes: ...

    def each(self, element: str, write: Callable[[Entry], str]) -> str:
        return "".join(map(write, self.document.get(element, ())))

    def when(self, entry: Entry) -> str:
        return dates(entry.get("dates"), entry, form=self.date_form)

    def note(self, entry: Entry) -> str:
        return descriptive_note(entry.get("note"))

    def identifier(self, name: str, entry: Entry) -> str:
        return leaf(name, entry["value"], localType=as_uri(entry.get("type")))

    def maintenance_notes(self) -> list[Entry]:
        stand_in = [] if "entityType" in self.document else [NO_TYPE]
        return [*self.document.get("maintenanceNotes", ()), *stand_in]

    def local_controls(self) -> str:
        return "".join(
            branch(
                "localControl",
                leaf("term", " ".join(filter(None, (n["value"], n.get("note"))))),
                self.when(n),
                localType=as_uri(n.get("type", "note")),
            )
            for n in self.maintenance_notes()
        )

    def term(self, name: str, entry: Entry) -> str:
        inner, outer = self.links(entry)
        term = leaf("term", entry["value"], **self.language(entry), **inner)
        type_ = entry.get("type") if entry.get("type") != name.removesuffix("Performed") else None
        return branch(
            name, term, self.when(entry), self.note(entry), localType=as_uri(type_), **outer
        )

    @abstractmethod
    def links(self, entry: Entry) -> tuple[Attributes, Attributes]:
        """A term's link, as attributes of the term itself or of the element around it."""

    def terms(self, plural: str, name: str, element: str) -> str:
        entries = self.document.get(element, ())
        if element == "functionsOccupationsActivities":
            default = "occupation" if self.entity_type == "person" else "function"
            entries = [
                e
                for e in entries
                if (e.get("type") if e.get("type") in ("function", "occupation") else default)
                == name.removesuffix("Performed")
            ]
        return branch(plural, *(self.term(name, entry) for entry in entries))

    def place(self, entry: Entry) -> str:
        role = leaf("placeRole", entry.get("type"))
        inner, outer = self.links(entry)
        name = leaf(self.PLACE, entry["value"], **self.language(entry), **inner)
        return branch("place", role, name, self.when(entry), self.note(entry), **outer)

    def existence(self) -> str:
        entries = self.document.get("datesOfExistence", ())
        found = "".join(dates(entry["value"], entry, form=self.date_form) for entry in entries)
        found = branch("dateSet", found) if len(entries) > 1 else found
        return branch(
            "existDates", found, descriptive_note(*(entry.get("note") for entry in entries))
        )

    def prose(self, name: str, entry: Entry) -> str:
        content = running_text(entry)
        return branch(
            name, content, **self.language(entry, False), localType=as_uri(entry.get("type"))
        )

    def history(self) -> str:
        """Dated entries in a row become one chronology."""
        parts, items = [], list[Entry]()
        for entry in (*self.document.get("history", ()), None):
            if entry and self.when(entry):
                items.append(entry)
                continue
            parts.append(branch("biogHist", self.chronology(items)))
            items = []
            if entry and entry.get("type") == "abstract" and len(entry.keys() - {"language"}) == 2:
                parts.append(
                    branch(
                        "biogHist", leaf("abstract", entry["value"]), **self.language(entry, False)
                    )
                )
            elif entry:
                parts.append(self.prose("biogHist", entry))
        return "".join(parts)

    def chronology(self, entries: list[Entry]) -> str:
        items = (branch("chronItem", self.when(entry), self.event(entry)) for entry in entries)
        return branch("chronList", *items)

    @abstractmethod
    def event(self, entry: Entry) -> str: ...

    def description_parts(self) -> str:
        return (
            self.terms(*self.FUNCTIONS, "functionsOccupationsActivities")
            + self.terms("legalStatuses", "legalStatus", "legalStatus")
            + self.terms("mandates", "mandate", "mandates")
            + self.terms("occupations", "occupation", "functionsOccupationsActivities")
            + branch("places", self.each("places", self.place))
        )

    def context_parts(self) -> str:
        return (
            self.each("internalStructures", lambda entry: self.prose("structureOrGenealogy", entry))
            + self.each("generalContext", lambda entry: self.prose("generalContext", entry))
            + self.history()
        )

    def names(self) -> list[tuple[Entry, str | None, bool]]:
        """Each name with its local type, and whether it is authorised."""
        forms = {
            "authorized": None,
            "parallel": "parallel",
            "standardized": "standardized",
            "other": None,
        }
        names = []
        for form, mark in forms.items():
            for entry in self.document.get(f"{form}FormsOfName", ()):
                names.append((entry, mark or as_uri(entry.get("type")), form == "authorized"))
                if entry.get(FILES_AS, "").strip():
                    names.append(({"value": entry[FILES_AS]}, FILES_AS, False))
        return names

"""EAC-CPF 3.0, and what EAC-F has in common with it."""

import re

from fnaa.formats.audience import INTERNAL
from fnaa.formats.eac_cpf import writing
from fnaa.formats.eac_cpf.control import NO_DATE
from fnaa.formats.eac_cpf.paragraphs import as_paragraphs, qualifier_paragraphs
from fnaa.formats.eac_cpf.reading import NAMESPACE_3
from fnaa.formats.eac_cpf.relation_words import ENTITIES, OWN_TERM
from fnaa.formats.eac_cpf.writing_2 import Writer2
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_dates import edtf_date, in_edtf
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.formats.xml_tracking import LINE_BREAK
from fnaa.formats.xml_values import as_uri, paragraphs
from fnaa.model.elements import Entry
from fnaa.model.relationship_words import INVERSE

_LISTED = (
    *("agentType", "audience", "detailLevel", "maintenanceEventType", "maintenanceStatus"),
    *("publicationStatus", "relationType", "status", "targetType"),
)
_ENCODINGS = {f"{name}Encoding": "EASList" for name in _LISTED} | {"dateEncoding": "iso8601"}
_CATEGORIES = {
    "hierarchical": "hierarchical",
    "temporal": "sequential",
    "identity": "identity",
    **dict.fromkeys(("family", "isMemberOf"), "familialOrganizational"),
    **dict.fromkeys(("performs", "participatesIn"), "performance"),
    **dict.fromkeys(("isCreatorOf", "isProducerOfHeritage", "isDocumentedIn"), "provenance"),
    "isSubjectOf": "subject",
    "isRegulatedBy": "authority",
}
_TARGETS = {"functions": "function", "externalResources": "resource"}
_RUNNING_TEXT = re.compile(r"<(p|abstract|reference|eventDescription)[ >].*?</\1>", re.DOTALL)


class Writer3(Writer2):
    NAMESPACE = NAMESPACE_3
    PLACE = "label"
    FUNCTIONS = "functionsPerformed", "functionPerformed"
    date_form = staticmethod(in_edtf)

    def control(self, **encodings: str) -> str:
        return super().control(**_ENCODINGS, **encodings)

    def act(self, agent: str, agent_type: str, time: str) -> str:
        by = branch(
            "agent", leaf("label", agent), agentType=agent_type.replace("machine", "mechanism")
        )
        return by + (leaf("eventDateTime", NO_DATE) if time == leaf("eventDateTime", "") else time)

    def agency(self) -> str:
        notes = as_paragraphs("maintenanceNotes", self.maintenance_notes())
        return super().agency() + branch("descriptiveNote", notes)

    def local_controls(self) -> str:
        return ""

    def address(self, entry: Entry) -> Attributes:
        return {"valueURI": as_uri(entry.get("uri"))}

    def identifier(self, name: str, entry: Entry) -> str:
        return leaf(
            name, entry["value"], localType=as_uri(entry.get("type")), **self.address(entry)
        )

    def place(self, entry: Entry) -> str:
        return branch(
            "place",
            leaf(self.PLACE, entry["value"], **self.language(entry)),
            self.when(entry),
            leaf("role", entry.get("type")),
            self.note(entry),
            **self.address(entry),
        )

    def language_note(self, entry: Entry, code: str) -> str:
        if entry["value"] == code:
            return self.note(entry)
        words: Entry = {name: entry[name] for name in ("value", "note") if name in entry}
        return branch("descriptiveNote", as_paragraphs("languagesAndScripts", [words]))

    def prose(self, name: str, entry: Entry) -> str:
        content = paragraphs(entry["value"]) + qualifier_paragraphs(entry)
        return branch(name, content, **self.language(entry), localType=as_uri(entry.get("type")))

    def chronology(self, entries: list[Entry]) -> str:
        return "".join(map(self.event, entries))

    def event(self, entry: Entry) -> str:
        return branch(
            "narrativeEvent",
            edtf_date(entry.get("dates"), entry),
            leaf("placeName", entry.get("note")),
            leaf("eventDescription", entry["value"]),
            localType=as_uri(entry.get("type")),
            **self.language(entry),
        )

    def relation(self, link: Link) -> str:
        """The standard's types have no direction, so a role gives ours."""
        other, type_ = link.other or {}, link.type
        target = _TARGETS.get(link.far_kind, "recordSet")
        entity_type = other.get("entityType", link.entity_type)
        term = INVERSE * (link.inverse and not type_.symmetric) + type_.name
        return branch(
            "relation",
            leaf(
                "label",
                link.name,
                localType=other.get("resourceType"),
                valueURI=as_uri(self.description.address_of(link)),
            ),
            writing.link_dates(link, form=self.date_form),
            leaf("role", type_.label(inverse=not link.inverse), valueURI=as_uri(OWN_TERM + term)),
            leaf("role", link.attributes.get("role")),
            writing.link_note(link),
            relationType=_CATEGORIES.get(type_.name) or _CATEGORIES.get(type_.category, "related"),
            targetType=entity_type if link.far_kind == ENTITIES else target,
            audience=INTERNAL if self.description.gives_away(link) else None,
        )

    def root(self, name: str, content: str) -> str:
        text = super().root(name, content)
        if "\n" not in text:
            return text
        line_break = leaf("span", "", localType=LINE_BREAK) + "\n"
        return _RUNNING_TEXT.sub(lambda found: found[0].replace("\n", line_break), text)


def write(description: Description) -> str:
    return Writer3(description).record()

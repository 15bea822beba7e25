"""EAC-CPF 2.0."""

from fnaa.formats.audience import INTERNAL, own_type
from fnaa.formats.eac_cpf import writing
from fnaa.formats.eac_cpf.reading import NAMESPACE_2
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_dates import with_certainty
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.formats.xml_values import as_uri, descriptive_note, fitting, running_text
from fnaa.model.elements import INTERNAL_NOTES, Entry

_DETAIL = {"minimal": "minimal", "partial": "basic", "full": "extended"}
_TARGETS = {"producingEntities": "agent", "functions": "function"}


class Writer2(writing.Writer):
    """The 2026 standards start from this."""

    NAMESPACE = NAMESPACE_2
    PLACE = "placeName"
    date_form = staticmethod(with_certainty)

    def language(self, entry: Entry, with_script: bool = True) -> Attributes:
        return {
            "languageOfElement": fitting("language", entry.get("language")),
            "scriptOfElement": fitting("script", entry.get("script")),
        }

    def links(self, entry: Entry) -> tuple[Attributes, Attributes]:
        return {}, {"valueURI": as_uri(entry.get("uri"))}

    def event(self, entry: Entry) -> str:
        return leaf("event", entry["value"]) + branch("place", leaf("placeName", entry.get("note")))

    def act(self, agent: str, agent_type: str, time: str) -> str:
        """Who did something to the record, and when."""
        return leaf("agent", agent, agentType=agent_type) + time

    def agency(self) -> str:
        site, others = self.description.site.name, self.document.get("institutionIdentifiers", ())
        isil, own_name, registry = writing.agency_parts(self.description)
        names = (own_name, *(e["value"] for e in others if "type" not in e and e["value"] != site))
        codes = (leaf("otherAgencyCode", e["value"]) for e in others if "type" in e)
        return "".join(
            (
                leaf("agencyCode", isil),
                *(leaf("agencyName", name) for name in names),
                registry,
                *codes,
            )
        )

    def other_identifiers(self) -> str:
        return self.each("otherIdentifiers", lambda entry: self.identifier("otherRecordId", entry))

    def control(self, **encodings: str) -> str:
        status = self.document.get("status")
        events = (
            branch(
                "maintenanceEvent",
                self.act(agent, by, time),
                leaf("eventDescription", text or None),
                maintenanceEventType=type_,
            )
            for type_, time, by, agent, text in writing.events(self.description)
        )
        return branch(
            "control",
            leaf("recordId", self.description.identifier),
            branch("maintenanceAgency", self.agency()),
            branch("maintenanceHistory", *events),
            branch("sources", self.each("sources", lambda entry: self.cited("source", entry))),
            self.each(
                "rulesAndConventions",
                lambda e: self.cited("conventionDeclaration", e, leaf("shortCode", e.get("type"))),
            ),
            self.each("languagesAndScripts", self.declared_language),
            self.local_controls(),
            self.other_identifiers(),
            maintenanceStatus="revised" if status == "revised" else "new",
            publicationStatus=status and ("inProcess" if status == "draft" else "approved"),
            detailLevel=_DETAIL.get(self.document.get("levelOfDetail", "")),
            **encodings,
        )

    def cited(self, name: str, entry: Entry, code: str = "") -> str:
        return branch(
            name,
            leaf("reference", entry["value"], href=as_uri(entry.get("uri"))),
            code,
            self.note(entry),
        )

    def declared_language(self, entry: Entry) -> str:
        code = (
            fitting("token", entry.get("language"))
            or fitting("languageCode", entry["value"])
            or "und"
        )
        return branch(
            "languageDeclaration",
            self.language_note(entry, code) or " ",
            languageCode=code,
            scriptCode=fitting("script", entry.get("script")),
        )

    def language_note(self, entry: Entry, code: str) -> str:
        """The declaration has no other place for the language's name."""
        return descriptive_note(
            None if entry["value"] == code else entry["value"], entry.get("note")
        )

    def name(self, entry: Entry, type_: str | None, is_authorised: bool) -> str:
        return branch(
            "nameEntry",
            leaf("part", entry["value"]),
            branch("useDates", self.when(entry)),
            localType=type_,
            status="authorized" if is_authorised else "alternative",
            **self.language(entry),
            **self.address(entry),
        )

    def address(self, entry: Entry) -> Attributes:
        """Of a name or an identifier."""
        return {}

    def relation(self, link: Link) -> str:
        target = _TARGETS.get(link.far_kind, "resource")
        is_archival = (link.other or {}).get("resourceType") == "archivalMaterial"
        return branch(
            "relation",
            branch(
                "targetEntity",
                leaf("part", link.name, localType="archival" if is_archival else None),
                targetType=(link.other or {}).get("entityType", link.entity_type or target),
                valueURI=as_uri(self.description.address_of(link)),
            ),
            writing.link_dates(link, form=self.date_form),
            leaf("relationType", writing.standard_term(link)),
            leaf("relationType", writing.own_term(link)),
            leaf("targetRole", link.attributes.get("role")),
            writing.link_note(link),
            audience=INTERNAL if self.description.gives_away(link) else None,
        )

    def internal_note(self, note: Entry) -> str:
        text = running_text(note)
        return branch("generalContext", text, audience=INTERNAL, localType=own_type(note))

    def record(self) -> str:
        identity = branch(
            "identity",
            leaf("entityType", "", value=self.entity_type),
            *(self.name(*name) for name in self.names()),
            self.each(
                "corporateBodyIdentifiers", lambda entry: self.identifier("identityId", entry)
            ),
        )
        context = self.context_parts() + self.each(INTERNAL_NOTES, self.internal_note)
        content = branch(
            "cpfDescription",
            identity,
            branch("description", self.description_parts(), self.existence(), context),
            self.relations(),
        )
        return self.root("eac", content)

    def relations(self) -> str:
        # A private record of this kind has a file of its own, from which the relationship comes
        # back whole.
        links = (
            link
            for link in self.description.links
            if link.far_kind != self.description.kind.name or not self.description.gives_away(link)
        )
        return branch("relations", *map(self.relation, links))

    def root(self, name: str, content: str) -> str:
        audience = INTERNAL if self.description.is_private else None
        return branch(name, self.control(), content, xmlns=self.NAMESPACE, audience=audience)


def write(description: Description) -> str:
    return Writer2(description).record()

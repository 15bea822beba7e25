"""EAC-CPF 2.0."""

from fnaa.formats.audience import INTERNAL, own_type
from fnaa.formats.eac_cpf import writing
from fnaa.formats.eac_cpf.reading import NAMESPACE_2
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.formats.xml_values import as_uri, descriptive_note, fitting, running_text
from fnaa.model.elements import INTERNAL_NOTES, Entry

_DETAIL = {"minimal": "minimal", "partial": "basic", "full": "extended"}
_TARGETS = {"producingEntities": "agent", "functions": "function"}


class _Writer(writing.Writer):
    PLACE = "placeName"

    def language(self, entry: Entry, with_script: bool = True) -> Attributes:
        return {
            "languageOfElement": fitting("language", entry.get("language")),
            "scriptOfElement": fitting("script", entry.get("script")),
        }

    def links(self, entry: Entry) -> tuple[Attributes, Attributes]:
        return {}, {"valueURI": as_uri(entry.get("uri"))}

    def event(self, entry: Entry) -> str:
        return leaf("event", entry["value"]) + branch("place", leaf("placeName", entry.get("note")))

    def control(self) -> str:
        status, institutions = (
            self.document.get("status"),
            self.document.get("institutionIdentifiers", ()),
        )
        site = self.description.site.name
        events = (
            branch(
                "maintenanceEvent",
                leaf("agent", agent, agentType=by),
                time,
                leaf("eventDescription", text or None),
                maintenanceEventType=type_,
            )
            for type_, time, by, agent, text in writing.events(self.description)
        )
        return branch(
            "control",
            leaf("recordId", self.description.identifier),
            branch(
                "maintenanceAgency",
                leaf("agencyName", site),
                *(
                    leaf("agencyName", e["value"])
                    for e in institutions
                    if "type" not in e and e["value"] != site
                ),
                *(leaf("otherAgencyCode", e["value"]) for e in institutions if "type" in e),
            ),
            branch("maintenanceHistory", *events),
            branch("sources", self.each("sources", lambda entry: self.cited("source", entry))),
            self.each(
                "rulesAndConventions",
                lambda e: self.cited("conventionDeclaration", e, leaf("shortCode", e.get("type"))),
            ),
            self.each("languagesAndScripts", self.declared_language),
            self.local_controls(),
            self.each("otherIdentifiers", lambda entry: self.identifier("otherRecordId", entry)),
            maintenanceStatus="revised" if status == "revised" else "new",
            publicationStatus=status and ("inProcess" if status == "draft" else "approved"),
            detailLevel=_DETAIL.get(self.document.get("levelOfDetail", "")),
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
        note = descriptive_note(
            entry["value"] if entry["value"] != code else None, entry.get("note")
        )
        return branch(
            "languageDeclaration",
            note or " ",
            languageCode=code,
            scriptCode=fitting("script", entry.get("script")),
        )

    def name(self, entry: Entry, type_: str | None, is_authorised: bool) -> str:
        return branch(
            "nameEntry",
            leaf("part", entry["value"]),
            branch("useDates", self.when(entry)),
            localType=type_,
            status="authorized" if is_authorised else "alternative",
            **self.language(entry),
        )

    def relation(self, link: Link) -> str:
        target = _TARGETS.get(link.far_kind, "resource")
        is_archival = (link.other or {}).get("resourceType") == "archivalMaterial"
        return branch(
            "relation",
            branch(
                "targetEntity",
                leaf("part", link.name, localType="archival" if is_archival else None),
                targetType=(link.other or {}).get("entityType", target),
                valueURI=as_uri(self.description.address_of(link)),
            ),
            writing.link_dates(link),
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
        # A private entity has a file of its own, from which the relationship comes back whole.
        links = (
            link
            for link in self.description.links
            if link.far_kind != "producingEntities" or not self.description.gives_away(link)
        )
        context = self.context_parts() + self.each(INTERNAL_NOTES, self.internal_note)
        content = branch(
            "cpfDescription",
            identity,
            branch("description", self.description_parts(), self.existence(), context),
            branch("relations", *map(self.relation, links)),
        )
        audience = INTERNAL if self.description.is_private else None
        return branch("eac", self.control(), content, xmlns=NAMESPACE_2, audience=audience)


def write(description: Description) -> str:
    return _Writer(description).record()

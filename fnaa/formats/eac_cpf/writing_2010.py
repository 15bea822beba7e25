"""EAC-CPF 2010, as revised in 2018."""

from fnaa.formats.audience import INTERNAL
from fnaa.formats.eac_cpf import writing
from fnaa.formats.eac_cpf.identity import OUR_RULES
from fnaa.formats.eac_cpf.reading import NAMESPACE_2010
from fnaa.formats.writing import Description, Link
from fnaa.formats.xml_text import Attributes, branch, leaf
from fnaa.formats.xml_values import as_uri, descriptive_note, fitting
from fnaa.model.elements import Entry

_RELATIONS = {"producingEntities": "cpfRelation", "functions": "functionRelation"}
_ORDER = ("cpfRelation", "resourceRelation", "functionRelation")


def _link(address: str | None, **more: str | None) -> Attributes:
    attributes = {f"xlink:{name}": v for name, v in {"href": as_uri(address), **more}.items() if v}
    return {"xlink:type": "simple", **attributes} if attributes else {}


def _relation_name(link: Link) -> str:
    return _RELATIONS.get(link.far_kind, "resourceRelation")


class _Writer(writing.Writer):
    PLACE = "placeEntry"

    def links(self, entry: Entry) -> tuple[Attributes, Attributes]:
        return {"vocabularySource": as_uri(entry.get("uri"))}, {}

    def language(self, entry: Entry, with_script: bool = True) -> Attributes:
        script = fitting("script", entry.get("script")) if with_script else None
        return {"xml:lang": fitting("language", entry.get("language")), "scriptCode": script}

    def event(self, entry: Entry) -> str:
        return leaf("placeEntry", entry.get("note")) + leaf("event", entry["value"])

    def control(self) -> str:
        status, institutions = (
            self.document.get("status"),
            self.document.get("institutionIdentifiers", ()),
        )
        site = self.description.site.name
        isil, name, registry = writing.agency_parts(self.description)
        controls = {"detailLevel": self.document.get("levelOfDetail")}
        publication = status and ("inProcess" if status == "draft" else "approved")
        if self.description.is_private:
            # This version has no audience, and `inProcess` is its only word for unpublished.
            controls |= {"audience": INTERNAL, "status": status}
            publication = "inProcess"
        events = (
            branch(
                "maintenanceEvent",
                leaf("eventType", type_),
                time,
                leaf("agentType", by),
                leaf("agent", agent),
                leaf("eventDescription", text or None),
            )
            for type_, time, by, agent, text in writing.events(self.description)
        )
        return branch(
            "control",
            leaf("recordId", self.description.identifier),
            self.each("otherIdentifiers", lambda entry: self.identifier("otherRecordId", entry)),
            leaf("maintenanceStatus", "revised" if status == "revised" else "new"),
            leaf("publicationStatus", publication),
            branch(
                "maintenanceAgency",
                leaf("agencyCode", isil),
                registry,
                *(
                    leaf("otherAgencyCode", e["value"], localType=as_uri(e["type"]))
                    for e in institutions
                    if "type" in e
                ),
                leaf("agencyName", name),
                *(
                    leaf("agencyName", e["value"])
                    for e in institutions
                    if "type" not in e and e["value"] != site
                ),
            ),
            self.each("languagesAndScripts", language_declaration),
            self.each("rulesAndConventions", self.convention),
            *(branch("localControl", leaf("term", v), localType=n) for n, v in controls.items()),
            self.local_controls(),
            branch("maintenanceHistory", *events),
            branch("sources", self.each("sources", self.source)),
        )

    def convention(self, entry: Entry) -> str:
        citation = leaf("citation", entry["value"], **_link(entry.get("uri")))
        return branch(
            "conventionDeclaration",
            leaf("abbreviation", entry.get("type")),
            citation,
            self.note(entry),
        )

    def source(self, entry: Entry) -> str:
        return branch(
            "source",
            leaf("sourceEntry", entry["value"]),
            self.note(entry),
            **_link(entry.get("uri")),
        )

    def name(self, entry: Entry, type_: str | None, is_authorised: bool) -> str:
        rules = [rule for rule in entry.get("note", "").split("; ") if fitting("token", rule)]
        mark = "authorizedForm" if is_authorised or type_ == "standardized" else "alternativeForm"
        return branch(
            "nameEntry",
            leaf("part", entry["value"]),
            branch("useDates", self.when(entry)),
            *(leaf(mark, rule) for rule in rules or [OUR_RULES] * is_authorised),
            localType=type_,
            **self.language(entry),
        )

    def relation(self, link: Link) -> str:
        name, role = _relation_name(link), str(link.attributes.get("role", ""))
        is_archival = (link.other or {}).get("resourceType") == "archivalMaterial"
        return branch(
            name,
            leaf(
                "relationEntry",
                link.name,
                localType=as_uri(role) or ("archival" if is_archival else None),
            ),
            writing.link_dates(link),
            writing.link_note(link),
            **{f"{name}Type": writing.standard_term(link)},
            **_link(self.description.address_of(link), arcrole=writing.own_term(link)),
        )

    def record(self) -> str:
        identity = branch(
            "identity",
            self.each("corporateBodyIdentifiers", lambda entry: self.identifier("entityId", entry)),
            leaf("entityType", self.entity_type),
            *(self.name(*name) for name in self.names()),
        )
        links = sorted(
            self.description.safe_links, key=lambda link: _ORDER.index(_relation_name(link))
        )
        content = branch(
            "cpfDescription",
            identity,
            branch("description", self.existence(), self.description_parts(), self.context_parts()),
            branch("relations", *map(self.relation, links)),
        )
        namespaces = {"xmlns": NAMESPACE_2010, "xmlns:xlink": "http://www.w3.org/1999/xlink"}
        return branch("eac-cpf", self.control(), content, **namespaces)


def language_declaration(entry: Entry) -> str:
    """With ISO's own codes for an undetermined language and script, where there are none."""
    code = fitting("languageCode", entry.get("language")) or fitting("languageCode", entry["value"])
    return branch(
        "languageDeclaration",
        leaf("language", entry["value"], languageCode=code or "und"),
        leaf("script", "", scriptCode=fitting("script", entry.get("script")) or "Zyyy"),
        descriptive_note(entry.get("note")),
    )


def write(description: Description) -> str:
    return _Writer(description).record()

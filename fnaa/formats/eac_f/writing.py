"""A function as EAC-F 1.0."""

from fnaa.formats.audience import INTERNAL, own_type
from fnaa.formats.eac_cpf.paragraphs import as_paragraphs, qualifier_paragraphs
from fnaa.formats.eac_cpf.writing_3 import Writer3
from fnaa.formats.eac_f.reading import IDENTITY, NAMESPACE, PROSE, STATUS, TYPE
from fnaa.formats.writing import Description
from fnaa.formats.xml_dates import dates
from fnaa.formats.xml_text import branch, escape, leaf
from fnaa.formats.xml_tracking import joined
from fnaa.formats.xml_values import as_uri, paragraphs
from fnaa.model.elements import BOUNDS, INTERNAL_NOTES, Entry
from fnaa.model.validation import envelope

_STATES = ("active", "inactive", "obsolete", "unknown")
_PLAIN_DATE = {"value", "from", "to", *BOUNDS}


class _Writer(Writer3):
    NAMESPACE = NAMESPACE

    def entries(self, element: str) -> list[Entry]:
        return [*self.document.get(element, ())]

    def state(self) -> Entry | None:
        """The note that says whether the function is still performed."""
        notes = self.entries("maintenanceNotes")
        states = ({"value": state, "type": STATUS} for state in _STATES)
        return next((note for note in states if note in notes), None)

    def maintenance_notes(self) -> list[Entry]:
        state = self.state()
        return [note for note in self.entries("maintenanceNotes") if note != state]

    def identity_id(self) -> Entry | None:
        return next(
            (e for e in self.entries("otherIdentifiers") if e.get("type") == IDENTITY), None
        )

    def other_identifiers(self) -> str:
        identity_id = self.identity_id()
        others = (e for e in self.entries("otherIdentifiers") if e is not identity_id)
        return "".join(self.identifier("otherRecordId", entry) for entry in others)

    def classification(self, entry: Entry) -> str:
        return leaf(
            "classification",
            entry["value"],
            localType=as_uri(entry.get("type")),
            **self.address(entry),
            **self.language(entry),
        )

    def internal_note(self, note: Entry) -> str:
        text = joined(note.get(name, "") for name in ("dates", "value", "note", "uri"))
        label = leaf("span", "", localType=own_type(note))
        return branch("p", label, escape(text), audience=INTERNAL)

    def has_one_date(self) -> bool:
        """Whether `functionDates`, which holds one date or range, can say it all."""
        found = self.entries("dates")
        return len(found) == 1 and found[0].keys() <= _PLAIN_DATE

    def identity(self) -> str:
        identifier = self.identity_id()
        placeless = ("appraisal", "indexTerms", *(() if self.has_one_date() else ("dates",)))
        return branch(
            "identity",
            *(self.name(*name) for name in self.names()),
            branch(
                "classifications",
                self.each("classification", self.classification),
                leaf("classification", self.document.get(TYPE), localType=TYPE),
            ),
            leaf("identityId", identifier["value"], **self.address(identifier))
            if identifier
            else "",
            branch(
                "descriptiveNote",
                *(as_paragraphs(element, self.entries(element)) for element in placeless),
                self.each(INTERNAL_NOTES, self.internal_note),
            ),
        )

    def agents(self) -> str:
        performers = {
            (link.name, as_uri(self.description.address_of(link))): None
            for link in self.description.safe_links
            if link.type.name == "performs"
        }
        agents = (leaf("functionAgent", name, valueURI=address) for name, address in performers)
        return branch("functionAgents", *agents)

    def existence(self) -> str:
        if self.has_one_date():
            [date] = self.entries("dates")
            return branch("functionDates", dates(date["value"], date, form=self.date_form))
        span = envelope(self.description.kind, self.document) or (None, None)
        bounds = {bound: day for bound, day in zip(BOUNDS, span, strict=True) if day}
        return branch("functionDates", dates(None, bounds, form=self.date_form))

    def law(self, entry: Entry) -> str:
        return branch(
            "legislation",
            paragraphs(entry["value"]),
            qualifier_paragraphs({"note": entry.get("note", "")}),
            self.when(entry),
            localType=as_uri(entry.get("type")),
            **self.address(entry),
            **self.language(entry),
        )

    def record(self) -> str:
        description = branch(
            "description",
            self.agents(),
            self.existence(),
            *(
                branch(name, as_paragraphs(element, self.entries(element), is_at_home=True))
                for name, element in PROSE.items()
            ),
            branch("legislations", self.each("legislation", self.law)),
        )
        content = branch(
            "functionsDescription",
            self.identity(),
            description,
            self.relations(),
            functionStatus=(self.state() or {}).get("value"),
        )
        return self.root("eaf", content)


def write(description: Description) -> str:
    return _Writer(description).record()

"""A row as the first release read it, so that what that release loaded is known again.

It knew fewer headers, and a row with no identifier is known by its content.
Nothing here may change.
"""

from functools import cache, lru_cache

from fnaa.errors import Invalid
from fnaa.formats.reading import ReadOptions, SourceRecord
from fnaa.formats.tables import rows
from fnaa.formats.tables.targets import CHOICES, IGNORED, NAME, own_headers
from fnaa.formats.tables.workbooks.shown import Faulty, Formatted, Merged
from fnaa.model import labels
from fnaa.model.choices import choice_for
from fnaa.model.kinds import KINDS
from fnaa.model.words import squeezed

# Plain words and AtoM's headers. Where a kind lacks the first target of a word, it gets the next.
_WORDS = {
    NAME: "name, nome, names, nomes, authorizedFormOfName, authorised name, authorized name, "
    "heading, "
    "full name, nome completo, forma autorizada do nome, forma autorizada, nome autorizado, "
    "designação, title, título",
    "parallelFormsOfName": "parallel name, forma paralela do nome",
    "otherFormsOfName": "other names, outros nomes, variants, variantes, alias, aliases, "
    "acronym, sigla",
    "entityType": "type, tipo, typeOfEntity, entity type",
    "functionType": "type, tipo",
    "resourceType": "type, tipo",
    "datesOfExistence": "dates, datas, date, data, datas extremas",
    "dates": "date, data, datas, datas extremas",
    "datesOfExistence.from": "startDate, start, início, data inicial, born, birth, nascimento, "
    "data de nascimento",
    "datesOfExistence.to": "endDate, end, fim, data final, died, death, morte, data de morte, "
    "falecimento",
    "dates.from": "startDate, start, início, data inicial",
    "dates.to": "endDate, end, fim, data final",
    "history": "biography, biografia, description, descrição",
    "places": "place, lugar, local, locais, placeAccessPoints",
    "functionsOccupationsActivities": "functions, funções, occupation, occupations, ocupação, "
    "profissão, actorOccupations",
    "functionsOccupationsActivities.note": "actorOccupationNotes",
    "otherIdentifiers": "id, identifier, identificador, reference, referência, reference code, "
    "código de referência, cota, descriptionIdentifier, legacyId",
    "classification": "code, código",
    "institutionIdentifiers": "institutionIdentifier",
    "rulesAndConventions": "rules, descriptionRules",
    "status": "descriptionStatus",
    "maintenanceEvents": "revisionHistory, descriptionRevisionHistory",
    "languagesAndScripts": "language, script, idioma",
    "links": "url, link, ligação",
    "sources": "source, fonte, descriptionSources, url, link, ligação",
    "maintenanceNotes": "maintenanceNote, notes, notas, observações",
    "generalContext": "subjectAccessPoints",
    "internalNotes": "internal note, nota interna, private notes, notas privadas, notas reservadas",
    "publicEntity": "public, público, publicationStatus",
    f"{NAME}.language": "culture",
    "holdingEntity.institutionTypes": "types",
    "holdingEntity.contactPersons": "contactPerson",
    "holdingEntity.addresses": "address, morada, streetAddress, city, region, postalCode, country",
    "holdingEntity.telecommunications": "telephone, telefone, phone, fax, email, website",
    "holdingEntity.geographicalAndCulturalContext": "geoculturalContext, geographicSubregions",
    "holdingEntity.holdings": "thematicAreas",
    "holdingEntity.accessibility": "disabledAccess",
    "holdingEntity.publicAreas": "publicFacilities",
}
_OTHER_CHOICES = (
    "corporate, organisation, organization, pessoa colectiva, colectividade, entidade coletiva, "
    "instituição, collectivité, personne, persona, pessoa, individual, famille, minimum, "
    "élémentaire, mínima, basic, moyenne, médio, média, extended, complete, completa, máximo"
)


@cache
def _by_header(resource: str) -> dict[str, str]:
    found = {**own_headers(resource)}
    known = {*found.values()}
    for target, words in _WORDS.items():
        for word in words.split(",") if target in known else ():
            found.setdefault(squeezed(word), target)
    return found


@lru_cache(maxsize=256)
def _was_understood(element: str, text: str) -> bool:
    if not (choice := choice_for(element, text)):
        return True
    terms = (labels.term("choice", choice, language) for language in labels.LANGUAGES)
    return squeezed(text) in map(squeezed, (choice, *terms, *_OTHER_CHOICES.split(",")))


class FirstReading:
    def __init__(self, resource: str, headers: list[str], options: ReadOptions) -> None:
        chosen = {squeezed(header): target for header, target in options.columns.items()}
        wanted = [chosen.get(squeezed(header), header) for header in headers]
        known = _by_header(resource) if resource in KINDS else {}
        found = [None if name == IGNORED else known.get(squeezed(name)) for name in wanted]
        if any(target and target.startswith("holdingEntity.") for target in found):
            code = "holdingEntity.institutionCodes"
            found = [code if n == "identifier" else t for n, t in zip(wanted, found, strict=True)]
        self.resource, self.headers, self.targets = resource, headers, found * (NAME in found)
        self.constants = [
            (known[squeezed(name)], "", text)
            for name, text in options.constants.items()
            if squeezed(name) in known
        ]

    def cells(self, cells: list[str]) -> list[rows.Cell]:
        """Nothing, for a table that it could not read."""
        named = [
            (target, header, cell if type(cell) is str else _as_stored(cell))
            for target, header, cell in zip(self.targets, self.headers, cells, strict=False)
            if target
        ]
        named += self.constants if named else ()
        return [
            c if c[0] not in CHOICES or _was_understood(c[0], c[2]) else (*c[:2], "") for c in named
        ]

    def record(self, cells: list[rows.Cell], line: int) -> SourceRecord | None:
        try:
            item = rows.item_from(self.resource, cells, line) if cells else None
        except Invalid:
            return None
        return item if isinstance(item, SourceRecord) else None


def _as_stored(cell: str) -> str:
    if isinstance(cell, Formatted):
        return cell.stored
    return cell.error if isinstance(cell, Faulty) else "" if isinstance(cell, Merged) else cell

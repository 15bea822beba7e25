"""Which element a column holds, from its header.

A target is an element's path, perhaps with a qualifier, as in `history.language`.
"""

from functools import cache

from fnaa.errors import Malformed
from fnaa.model import labels, relationships
from fnaa.model.elements import QUALIFIERS, SERVER_SET, Shape
from fnaa.model.kinds import KINDS, RELATIONSHIPS, ROLE_BLOCKS
from fnaa.model.words import fold

IGNORED = "-"
NAME = "authorizedFormsOfName"
ALIASES = "aliases"
"""AtoM's table of further names, which is no kind of ours."""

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
_OTHER_TABLES = {
    RELATIONSHIPS: {
        "type": "tipo, relationType, relationship type, tipo de relação, category",
        "domain": "from, origem",
        "range": "to, destino",
        "domainName": "subjectAuthorizedFormOfName, sourceAuthorizedFormOfName",
        "rangeName": "objectAuthorizedFormOfName, targetAuthorizedFormOfName",
        "attributes.dates": "dates, date, datas, data",
        "attributes.description": "description, descrição",
        "attributes.role": "role, papel",
        "startDate": "início",
        "endDate": "fim",
    },
    ALIASES: {
        "of": "parentAuthorizedFormOfName",
        "value": "alternateForm",
        "form": "formType",
        "language": "culture",
    },
}


def squeezed(header: str) -> str:
    return fold(header).replace(" ", "")


@cache
def targets(resource: str) -> tuple[str, ...]:
    """What a column can be mapped to, qualifiers apart."""
    if resource in KINDS:
        blocks = (block for block in ROLE_BLOCKS.values() if block in KINDS[resource].elements)
        return (*SERVER_SET, *dict(KINDS[resource].leaves(internal=True)), *blocks)
    return (*(relationships.FIELDS if resource == RELATIONSHIPS else ()), *_OTHER_TABLES[resource])


@cache
def _by_header(resource: str) -> dict[str, str]:
    found: dict[str, str] = {}

    def know(target: str, *headers: str) -> None:
        for header in headers:
            found.setdefault(squeezed(header), target)

    for target in targets(resource):
        know(target, target)
    if not (kind := KINDS.get(resource)):
        for target, words in _OTHER_TABLES[resource].items():
            know(target, *words.split(","))
        return found
    for path in targets(resource):
        know(
            path,
            path.rpartition(".")[2],
            *(labels.label(path, code, kind) for code in labels.LANGUAGES),
        )
    for path, element in kind.leaves(internal=True):
        for qualifier in QUALIFIERS if element.shape is Shape.ENTRIES else ():
            know(f"{path}.{qualifier}", f"{path}.{qualifier}")
    known = set(found.values())
    for target, words in _WORDS.items():
        if target in known:
            know(target, *words.split(","))
    return found


def target_of(resource: str, header: str) -> str | None:
    if resource == RELATIONSHIPS and header.strip().lower().startswith("attributes."):
        return "attributes." + header.strip().partition(".")[2]
    return _by_header(resource).get(squeezed(header))


def mapped(resource: str, headers: list[str], chosen: dict[str, str]) -> list[str | None]:
    """Each column's target; None for one that is unknown."""
    by_header = {squeezed(header): target for header, target in chosen.items()}
    wanted = [by_header.get(squeezed(header), header) for header in headers]
    found = [IGNORED if name == IGNORED else target_of(resource, name) for name in wanted]
    if any(target and target.startswith("holdingEntity.") for target in found):
        # In AtoM's table of repositories, this is the institution's code.
        return [
            "holdingEntity.institutionCodes" if n == "identifier" else t
            for n, t in zip(wanted, found, strict=True)
        ]
    return found


def check_targets(chosen: list[str]) -> None:
    for target in chosen:
        if target != IGNORED and not any(target_of(r, target) for r in (*KINDS, RELATIONSHIPS)):
            raise Malformed(f"There is no element {target!r} to map to.")

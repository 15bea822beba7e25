"""CLAV's Lista Consolidada, as JSON lists: classes, entities, entity types, laws, index terms."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from fnaa.formats.json_files import json_values
from fnaa.formats.reading import (
    Item,
    Reference,
    Refused,
    Relation,
    Skipped,
    Source,
    SourceRecord,
    Supplement,
)
from fnaa.formats.xml_tracking import add, entry, joined
from fnaa.messages import Message
from fnaa.model.elements import Document, Entry, Kind
from fnaa.model.kinds import EXTERNAL_RESOURCES, FUNCTIONS, PRODUCING_ENTITIES

AGENCY = "CLAV"

_FIELD = re.compile(r'"(?:nivel|sigla|termo|sumario)"\s*:')
_BLANKS = ("", "NaT", "NaN", "nan")
"""What the spreadsheets behind the list left in their empty cells."""
_TYPES, _ENTITIES, _LAWS, _CLASSES = range(1, 5)
_FUNCTION_TYPES = ("function", "subfunction", "businessProcess", "activity")
_RELATED = {
    "eCruzadoCom": ("isAssociatedWithFunction", False),
    "eComplementarDe": ("isComplementaryTo", False),
    "eSucessorDe": ("isSuccessorOfFunction", False),
    "eAntecessorDe": ("isSuccessorOfFunction", True),
    "eSinteseDe": ("isSynthesisOf", False),
    "eSintetizadoPor": ("isSynthesisOf", True),
    "eSuplementoDe": ("isSupplementOf", False),
    "eSuplementoPara": ("isSupplementOf", True),
}
_NOTES = (
    ("notasAp", "nota", "applicationNote"),
    ("exemplosNotasAp", "exemplo", "example"),
    ("notasEx", "nota", "exclusionNote"),
)
_TRAITS = {
    "estado": "Estado",
    "tipoProc": "Tipo de processo",
    "procTrans": "Processo transversal",
    "dimensao": "Dimensão qualitativa",
    "uniformizacao": "Uniformização",
    "internacional": "Internacional",
    "fonte": "Fonte",
}
_CODES = {
    "estado": {"A": "Ativo", "H": "Em harmonização", "I": "Inativo"},
    "tipoProc": {"PC": "Processo comum", "PE": "Processo específico"},
    "procTrans": {"S": "Sim", "N": "Não"},
    "uniformizacao": {"S": "Sim", "N": "Não"},
    "valor": {
        "C": "Conservação (C)",
        "CP": "Conservação parcial (CP)",
        "E": "Eliminação (E)",
        "NE": "Não especificado (NE)",
    },
    "formaContagem": {
        "conclusaoProcedimento": "Data de conclusão do procedimento",
        "cessacaoVigencia": "Data de cessação da vigência",
        "disposicaoLegal": "Conforme disposição legal",
        "extincaoEntidade": "Data de extinção da entidade sobre que recai o procedimento",
        "extincaoDireito": "Data de extinção do direito sobre o bem",
        "inicioProcedimento": "Data de início do procedimento",
        "emissaoTitulo": "Data de emissão do título",
    },
}


def is_clav(head: str) -> bool:
    return bool(_FIELD.search(head)) and "FormsOfName" not in head


class _Row:
    """One object. Each field is taken once, so that what is left can be named."""

    def __init__(self, fields: Any, line: int | None = None) -> None:
        self.fields: Document = dict(fields) if isinstance(fields, dict) else {}
        self.line = line
        self.warnings: list[str] = []

    def items(self, name: str) -> list[Any]:
        value = self.fields.pop(name, None)
        return value if isinstance(value, list) else [] if value is None else [value]

    def texts(self, name: str) -> list[str]:
        texts = (f"{v:.15g}" if isinstance(v, float) else str(v).strip() for v in self.items(name))
        return [text for text in texts if text not in _BLANKS]

    def text(self, name: str) -> str:
        text = joined(self.texts(name), ", ")
        return _CODES.get(name, {}).get(text, text)

    def record(
        self, kind: Kind, document: Document, identifier: str, turn: int, relations: list[Relation]
    ) -> SourceRecord:
        for name, label in _TRAITS.items():
            if text := " ".join(self.text(name).split()):
                add(document, "maintenanceNotes", entry(f"{label}: {text}"))
        document["sources"] = entry("CLAV, Lista Consolidada")
        if self.fields:
            self.warnings.append(Message("Not mapped: {names}", names=[*self.fields]))
        return SourceRecord(
            kind, document, identifier, AGENCY, self.line, relations, self.warnings, turn=turn
        )


def read(source: Source) -> Iterator[Item]:
    bodies, terms = list[_Row](), dict[str, Supplement]()
    with source.open() as stream:
        for line, value in json_values(stream):
            row = _Row(value, line)
            if "termo" in row.fields:
                code = row.text("codigo")
                new = Supplement(FUNCTIONS, Reference(code), "indexTerms", [], AGENCY, line)
                terms.setdefault(code, new).entries += entry(row.text("termo"))
            elif "sigla" in row.fields:
                bodies.append(row)
            elif "numero" in row.fields or "sumario" in row.fields:
                yield _law(row)
            elif "codigo" in row.fields:
                yield _class(row)
            else:
                yield Refused(Message("Expected a class, an entity, a law or an index term."), line)
    yield from terms.values()
    if all(row.fields.keys() <= {"sigla", "designacao"} for row in bodies):
        yield from map(_entity_type, bodies)
    else:
        yield from _entities(bodies)


def _related(type_: str, code: str, inverse: bool = False, **attributes: object) -> Relation:
    return Relation(type_, Reference(code), inverse, attributes, expected=True)


def _class(row: _Row) -> SourceRecord:
    code, level = row.text("codigo"), row.text("nivel")
    types = {str(number): name for number, name in enumerate(_FUNCTION_TYPES, 1)}
    document: Document = {
        "functionType": types.get(level or str(code.count(".") + 1)),
        "authorizedFormsOfName": entry(row.text("titulo") or code),
        "classification": entry(code),
        "otherIdentifiers": entry(code, type=AGENCY),
        "description": entry(row.text("descricao")),
    }
    for name, field, type_ in _NOTES:
        for note in row.items(name):
            text = _Row(note).text(field) if isinstance(note, dict) else str(note)
            add(document, "description", entry(text, type=type_))
    document["appraisal"] = _appraisal(row)
    parent, _, number = code.rpartition(".")
    place = {"position": int(number)} if number.isdecimal() else {}
    relations = [_related("isPartOfFunction", parent, False, **place)] if parent else []
    relations += [_related("performs", body, True, role="Dono") for body in row.texts("donos")]
    relations += _participants(row)
    relations += [_related("isRegulatedBy", law) for law in row.texts("legislacao")]
    return row.record(FUNCTIONS, document, code, _CLASSES, relations + _processes(row))


def _appraisal(row: _Row) -> list[Entry]:
    period, fate = (_Row(next(iter(row.items(name)), None)) for name in ("pca", "df"))
    years = period.texts("valores")
    length = joined(years, ", ")
    if years and all(text.isdecimal() for text in years):
        length += " ano" if years == ["1"] else " anos"
    rule = joined((period.text("formaContagem"), period.text("subFormaContagem")), ", ")
    entries = [
        *entry(length, type="retentionPeriod", note=_reasons(period, "notas")),
        *entry(rule, type="countingRule"),
        *entry(fate.text("valor"), type="finalDisposition", note=_reasons(fate, "nota")),
        *entry(row.text("Notas"), type="note"),
    ]
    row.fields |= {f"pca.{name}": None for name in period.fields}
    row.fields |= {f"df.{name}": None for name in fate.fields}
    return entries


def _reasons(decision: _Row, notes: str) -> str:
    reasons = [decision.text(notes)]
    for reason in map(_Row, decision.items("justificacao")):
        if content := reason.text("conteudo"):
            reasons.append(f"Critério {reason.text('tipo')}".strip() + f": {content}")
    return joined(reasons, "\n")


def _participants(row: _Row) -> list[Relation]:
    relations, roleless = [], []
    for participant in map(_Row, row.items("participantes")):
        body, role = participant.text("id"), participant.text("interv").capitalize()
        if body:
            relations.append(_related("participatesIn", body, True, role=role))
            roleless += [] if role else [body]
    if roleless:
        row.warnings.append(Message("Participants with no role: {names}.", names=roleless))
    return relations


def _processes(row: _Row) -> list[Relation]:
    """The codes and the sorts of relation are two lists, which go together by place."""
    codes, sorts = (
        [str(v).strip() for v in row.items(n)] for n in ("processosRelacionados", "proRel")
    )
    if len(codes) != len(sorts):
        row.warnings.append(
            Message(
                "There are {codes} related processes and {sorts} sorts of relation, "
                "so each is kept as a plain association.",
                codes=len(codes),
                sorts=len(sorts),
            )
        )
        sorts = [""] * len(codes)
    relations = []
    for code, sort in zip(codes, sorts, strict=True):
        type_, inverse = _RELATED.get(sort, ("isAssociatedWithFunction", False))
        if code not in _BLANKS:
            relations.append(_related(type_, code, inverse, role="" if sort in _RELATED else sort))
    return relations


def _body(acronym: str, name: str) -> Document:
    return {
        "entityType": "corporateBody",
        "authorizedFormsOfName": entry(name or acronym),
        "otherFormsOfName": entry(acronym, type="acronym"),
        "otherIdentifiers": entry(acronym, type=AGENCY),
    }


def _entity_type(row: _Row) -> SourceRecord:
    """An entity may have the same acronym as a type, so a type's identifier has a prefix."""
    acronym = row.text("sigla")
    document = _body(acronym, row.text("designacao"))
    add(document, "otherIdentifiers", entry(f"tip_{acronym}", type=AGENCY))
    document["legalStatus"] = entry("Tipologia de entidades")
    return row.record(PRODUCING_ENTITIES, document, f"tip_{acronym}", _TYPES, [])


def _entities(rows: list[_Row]) -> Iterator[Item]:
    """Of two entities with one acronym, the list's references mean the active one."""
    taken: Counter[str] = Counter()
    for row in sorted(rows, key=lambda row: str(row.fields.get("estado")).lower() == "inativo"):
        acronym, name, sioe = map(row.text, ("sigla", "designacao", "sioe"))
        if not (acronym or name):
            yield Skipped(Message('The row is empty: its fields are blank or "NaT".'), row.line)
            continue
        document, identifier = _body(acronym, name), acronym
        taken[acronym] += 1
        if acronym and taken[acronym] > 1:
            identifier = f"{acronym} ({taken[acronym]})"
            document["otherIdentifiers"] = entry(identifier, type=AGENCY)
            row.warnings.append(
                Message(
                    "The acronym {acronym} is repeated; references go to the other.",
                    acronym=acronym,
                )
            )
        add(document, "otherIdentifiers", entry(sioe, type="SIOE"))
        start, end = row.text("dataCriacao")[:10], row.text("dataExtincao")[:10]
        if start or end:
            document["datesOfExistence"] = entry(f"{start} – {end}".strip(), from_=start, to=end)
        types = [_related("isMemberOf", f"tip_{code}") for code in row.texts("tipologias")]
        yield row.record(PRODUCING_ENTITIES, document, identifier, _ENTITIES, types)


def _law(row: _Row) -> SourceRecord:
    code, issuers = row.text("codigo"), row.texts("entidade")
    type_, number = row.text("tipo").replace("_", " "), row.text("numero").replace("_", "/")
    title = joined((type_, *issuers, number), " ") or code
    in_full = f"Decreto-Lei{title[2:]}" if type_ == "DL" else title
    document: Document = {
        "resourceType": "legislation",
        "authorizedFormsOfName": entry(in_full),
        "otherFormsOfName": entry(title) if in_full != title else [],
        "otherIdentifiers": entry(code, type=AGENCY),
        "dates": entry(row.text("data")[:10]),
        "description": entry(row.text("sumario")),
        "links": entry(row.text("link")),
    }
    relations = [
        Relation("isRelatedToResource", Reference(body), True, {"role": "Entidade emissora"})
        for body in issuers
    ]
    return row.record(EXTERNAL_RESOURCES, document, code, _LAWS, relations)

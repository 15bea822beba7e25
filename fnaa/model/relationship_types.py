"""Types of relationship, and those with which a new registry starts."""

from dataclasses import dataclass

from fnaa.model.elements import Document
from fnaa.model.kinds import KINDS

CATEGORIES = ("hierarchical", "temporal", "family", "associative", "identity")
ATTRIBUTE_TYPES = ("text", "date", "choice", "number", "boolean")
NARROWED_KINDS = {"holdingEntities": "holding", "memberEntities": "member"}
"""Producing entities in one role, to which a type may limit an end."""

END_KINDS = (*KINDS, *NARROWED_KINDS)


@dataclass(frozen=True)
class Attribute:
    name: str
    type: str = "text"
    required: bool = False
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class RelationshipType:
    """Labels are keyed by language; the inverse label reads from the range to the domain."""

    name: str
    domain_kind: str
    range_kind: str
    category: str
    labels: dict[str, str]
    inverse_labels: dict[str, str]
    symmetric: bool = False
    acyclic: bool = False
    attributes: tuple[Attribute, ...] = ()

    def label(self, language: str = "en", inverse: bool = False) -> str:
        labels = (self.inverse_labels if inverse else None) or self.labels
        return labels.get(language) or next(iter(labels.values()), self.name)

    def kind_at(self, end: str) -> str:
        """The kind allowed at the `domain` or the `range`, perhaps narrowed."""
        return self.domain_kind if end == "domain" else self.range_kind

    def to_document(self) -> Document:
        return {
            "name": self.name,
            "labels": self.labels,
            "inverseLabels": self.inverse_labels,
            "domainKind": self.domain_kind,
            "rangeKind": self.range_kind,
            "category": self.category,
            "symmetric": self.symmetric,
            "acyclic": self.acyclic,
            "attributes": [
                {"name": a.name, "type": a.type, "required": a.required, "choices": [*a.choices]}
                for a in self.attributes
            ],
        }

    @classmethod
    def from_document(cls, document: Document) -> "RelationshipType":
        return cls(
            name=document["name"],
            domain_kind=document["domainKind"],
            range_kind=document["rangeKind"],
            category=document.get("category", "associative"),
            labels=document.get("labels", {}),
            inverse_labels=document.get("inverseLabels", {}),
            symmetric=document.get("symmetric", False),
            acyclic=document.get("acyclic", False),
            attributes=tuple(
                Attribute(**{**attribute, "choices": tuple(attribute.get("choices", ()))})
                for attribute in document.get("attributes", ())
            ),
        )


def resource_of(end_kind: str) -> str:
    """The kind of record that an end holds, without any narrowing."""
    return "producingEntities" if end_kind in NARROWED_KINDS else end_kind


_USUAL = (Attribute("dates", "date"), Attribute("description"), Attribute("role"))
_ORDERED = (Attribute("position", "number"),)
_ENDS = {kind.letter: name for name, kind in KINDS.items()} | {"H": "holdingEntities"}


def _type(
    name: str,
    ends: str,
    category: str,
    english: str,
    portuguese: str,
    acyclic: bool = False,
    extra: tuple[Attribute, ...] = (),
) -> RelationshipType:
    """Labels are written `label|inverse label`; a type with one label is symmetric."""
    en, pt = english.split("|"), portuguese.split("|")
    return RelationshipType(
        name,
        _ENDS[ends[0]],
        _ENDS[ends[1]],
        category,
        labels={"en": en[0], "pt": pt[0]},
        inverse_labels={"en": en[-1], "pt": pt[-1]},
        symmetric=len(en) == 1,
        acyclic=acyclic,
        attributes=_USUAL + extra,
    )


# fmt: off
DEFAULT_TYPES = {type_.name: type_ for type_ in (
    _type("isSubordinateOf", "pp", "hierarchical", "Subordinate of|Superior of",
          "Subordinada a|Superior de", acyclic=True),
    _type("isHierarchicallyRelatedTo", "pp", "hierarchical", "In a hierarchy with",
          "Em hierarquia com"),
    _type("isSuccessorOf", "pp", "temporal", "Successor of|Predecessor of",
          "Sucessora de|Antecessora de"),
    _type("isTemporallyRelatedTo", "pp", "temporal", "In succession with", "Em sucessão com"),
    _type("isChildOf", "pp", "family", "Child of|Parent of", "Filho ou filha de|Pai ou mãe de",
          acyclic=True),
    _type("isSpouseOf", "pp", "family", "Spouse of", "Cônjuge de"),
    _type("isSiblingOf", "pp", "family", "Sibling of", "Irmão ou irmã de"),
    _type("isRelativeOf", "pp", "family", "Relative of", "Familiar de"),
    _type("isMemberOf", "pp", "associative", "Member of|Has as member",
          "Membro de|Tem como membro"),
    _type("isAssociatedWith", "pp", "associative", "Associated with", "Associada a"),
    _type("isSameEntityAs", "pp", "identity", "Same entity as", "Mesma entidade que"),
    _type("performs", "pf", "associative", "Performs|Performed by", "Exerce|Exercida por"),
    _type("participatesIn", "pf", "associative", "Takes part in|Participants",
          "Participa em|Participantes"),
    _type("isPartOfFunction", "ff", "hierarchical", "Part of|Has as part", "Parte de|Compreende",
          acyclic=True, extra=_ORDERED),
    _type("isSuccessorOfFunction", "ff", "temporal", "Succeeds|Succeeded by",
          "Sucede a|Sucedida por"),
    _type("isAssociatedWithFunction", "ff", "associative", "Associated with", "Associada a"),
    _type("isComplementaryTo", "ff", "associative", "Complementary to", "Complementar de"),
    _type("isSynthesisOf", "ff", "associative", "Synthesis of|Synthesised by",
          "Síntese de|Sintetizada por"),
    _type("isSupplementOf", "ff", "associative", "Supplement of|Supplement for",
          "Suplemento de|Suplemento para"),
    _type("isRegulatedBy", "fe", "associative", "Regulated by|Regulates", "Regulada por|Regula"),
    _type("isDocumentedIn", "fe", "associative", "Documented in|Documents",
          "Documentada em|Documenta"),
    _type("isCreatorOf", "pe", "associative", "Creator of|Created by",
          "Produtora de|Produzido por"),
    _type("isHolderOf", "He", "associative", "Holder of|Held by", "Detentora de|Detido por"),
    _type("isSubjectOf", "pe", "associative", "Subject of|About", "Assunto de|Tem como assunto"),
    _type("isRelatedToResource", "pe", "associative", "Related resource|Related entity",
          "Recurso relacionado|Entidade relacionada"),
    _type("isPartOfResource", "ee", "hierarchical", "Part of|Contains", "Parte de|Contém",
          acyclic=True, extra=_ORDERED),
    _type("isOwnerOfHeritage", "ph", "associative", "Owner of|Owned by",
          "Proprietária de|Propriedade de"),
    _type("isHolderOfHeritage", "ph", "associative", "Keeper of|Kept by",
          "Tem à guarda|À guarda de"),
    _type("isProducerOfHeritage", "ph", "associative", "Producer of|Produced by",
          "Produziu|Produzido por"),
    _type("isDescribedIn", "he", "associative", "Described in|Describes", "Descrito em|Descreve"),
)}
# fmt: on

PART_OF = {"functions": "isPartOfFunction", "externalResources": "isPartOfResource"}
"""The kinds whose records form trees, and the type that makes one a part of another."""

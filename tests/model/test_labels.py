import tomllib
from importlib.resources import files

import pytest

from fnaa.model.elements import BOUNDS, QUALIFIERS, SERVER_SET
from fnaa.model.kinds import EXTERNAL_RESOURCES, FUNCTIONS, KINDS, RESOURCES, ROLE_BLOCKS
from fnaa.model.labels import LANGUAGES, help_text, label, term
from fnaa.model.relationship_types import CATEGORIES, DEFAULT_TYPES, NARROWED_KINDS

TEXTS = tomllib.loads(files("fnaa.model").joinpath("labels.toml").read_text(encoding="utf-8"))
ELEMENTS = [
    element
    for kind in KINDS.values()
    for outer in kind.elements.values()
    for element in (outer, *outer.children.values())
]
TERMS = {
    "choice": {choice for element in ELEMENTS for choice in element.choices},
    "area": {element.area for element in ELEMENTS},
    "qualifier": ("value", *QUALIFIERS, *BOUNDS),
    "qualifierHelp": ("value", *QUALIFIERS, *BOUNDS),
    "role": ("producing", *ROLE_BLOCKS),
    "category": CATEGORIES,
    "attribute": {a.name for type_ in DEFAULT_TYPES.values() for a in type_.attributes},
    "kind": (*RESOURCES, *NARROWED_KINDS),
    "singular": (*RESOURCES, *NARROWED_KINDS),
}


def is_translated(texts):
    return all(texts.get(language, "").strip() for language in LANGUAGES)


def test_every_element_and_nothing_else_has_a_label_and_help():
    assert set(TEXTS["elements"]) == {*SERVER_SET, *(element.name for element in ELEMENTS)}
    for name, texts in TEXTS["elements"].items():
        assert is_translated(texts["label"]), name
        assert is_translated(texts["help"]), name


@pytest.mark.parametrize("group", TERMS)
def test_every_term_is_translated(group):
    known = TEXTS["terms"][group]
    assert [name for name in TERMS[group] if not is_translated(known.get(name, {}))] == []


def test_overrides_are_translated_and_name_elements_of_their_kind():
    for kind, overrides in TEXTS["overrides"].items():
        for path, parts in overrides.items():
            assert path in dict(KINDS[kind].leaves())
            assert all(map(is_translated, parts.values())), path


def test_a_path_is_labelled_as_its_element():
    assert label("holdingEntity.addresses", "pt") == "Localização e endereços"
    assert help_text("holdingEntity.addresses") == help_text("addresses") != ""


def test_a_kind_overrides_only_what_it_names():
    assert label("authorizedFormsOfName", "pt", EXTERNAL_RESOURCES) == "Título"
    assert label("history", "pt", FUNCTIONS) == "História"
    assert help_text("history", "pt", FUNCTIONS) != help_text("history", "pt")


def test_what_is_unknown_falls_back():
    assert term("choice", "person", "pt") == "Pessoa singular"
    assert term("choice", "person", "fr") == "Person"
    assert term("attribute", "salary", "pt") == "salary"
    assert label("salary") == "salary"
    assert help_text("salary") == ""

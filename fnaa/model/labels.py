"""The labels and help that people read for the model's names, from `labels.toml`."""

import tomllib
from importlib.resources import files

from fnaa.model.elements import Kind

LANGUAGES = ("en", "pt")
"""English stands in for any other language."""

_TEXTS = tomllib.loads(files("fnaa.model").joinpath("labels.toml").read_text(encoding="utf-8"))


def label(name: str, language: str = "en", kind: Kind | None = None) -> str:
    """For an element or a path such as `holdingEntity.addresses`; the name itself if unknown."""
    return _element_text("label", name, language, kind) or name


def help_text(name: str, language: str = "en", kind: Kind | None = None) -> str:
    """One line on what to write in an element; empty if it is unknown."""
    return _element_text("help", name, language, kind)


def term(group: str, name: str, language: str = "en") -> str:
    """A word from one of the `terms` tables, such as a `choice`; the name itself if unknown."""
    return _in_language(_TEXTS["terms"][group].get(name), language) or name


def _element_text(part: str, path: str, language: str, kind: Kind | None) -> str:
    override = _TEXTS["overrides"].get(kind.name, {}).get(path, {}) if kind else {}
    general = _TEXTS["elements"].get(path.rpartition(".")[2], {})
    return _in_language(override.get(part) or general.get(part), language)


def _in_language(texts: dict[str, str] | None, language: str) -> str:
    return texts.get(language, texts["en"]) if texts else ""

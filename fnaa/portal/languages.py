"""European Portuguese and English. The English is in the source, and the Portuguese in `pt.po`."""

import io
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from flask import Flask, request

from fnaa.messages import Message, in_language
from fnaa.model.labels import LANGUAGES
from fnaa.web.negotiation import preferred_language

COOKIE = "language"
LOCALES = {"pt": "pt_PT", "en": "en_GB"}
CATALOGUE = Path(__file__).with_name("pt.po")


def language() -> str:
    chosen = request.cookies.get(COOKIE)
    return (
        chosen
        if chosen in LANGUAGES
        else preferred_language(request, LOCALES) or ("en" if request.accept_languages else "pt")
    )


@cache
def _translations(code: str) -> NullTranslations:
    if code == "en":
        return NullTranslations()
    # Compiled as it is first needed, so that there is no build step to forget.
    compiled = io.BytesIO()
    with CATALOGUE.open("rb") as file:
        write_mo(compiled, read_po(file))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


def translate(text: str) -> str:
    if isinstance(text, Message):
        return in_language(text, language())
    return _translations(language()).gettext(text)


def _(text: str, **values: object) -> str:
    return translate(text) % values


def N_(text: str) -> str:
    """Marks a text that is translated when it is used."""
    return text


def install(app: Flask) -> None:
    environment: Any = app.jinja_env
    environment.finalize = lambda value: translate(value) if isinstance(value, Message) else value
    environment.add_extension("jinja2.ext.i18n")
    environment.install_gettext_callables(
        translate, lambda *forms: _translations(language()).ngettext(*forms), newstyle=True
    )

"""What the registry tells a person: written in English, and shown in the reader's language.

A message is marked where it is raised. Its Portuguese is in `pt/`, one catalogue for each subject.
"""

from functools import cache
from pathlib import Path
from typing import Any, Self

CATALOGUES = Path(__file__).parent


class Message(str):
    """English text that remembers the template and the values it was made from.

    The template is one literal, as for `str.format`. A value is text, a number, another message,
    or a list of these, which is joined with commas.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: object) -> Self:
        plain = {name: _plain(value) for name, value in values.items()}
        message = super().__new__(cls, _filled(template, plain, "en"))
        message.template, message.values = template, plain
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    def __str__(self) -> str:
        # So that `str` of an exception that was raised with one is still a message.
        return self

    def format(self, *args: object, **kwargs: object) -> str:
        # It is filled in already, though marshmallow takes every message for a template.
        return self


def by_english(*messages: Message) -> dict[str, Message]:
    """For words that are stored, or come from a library, as plain English."""
    return {message: message for message in messages}


def in_language(text: str, language: str) -> str:
    """Text that is no message, or has no translation, stays as it is, so its cause is not lost."""
    if language == "en" or not isinstance(text, Message):
        return text
    return _filled(catalogue(language).get(text.template, text.template), text.values, language)


@cache
def catalogue(language: str) -> dict[str, str]:
    # Imported here, as most commands never leave English.
    from babel.messages.pofile import read_po

    translations: dict[str, str] = {}
    for path in sorted((CATALOGUES / language).glob("*.po")):
        with path.open(encoding="utf-8") as file:
            translations |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return translations


def _plain(value: object) -> Any:
    """Only what JSON can hold, so that a message can be stored."""
    if isinstance(value, Message) or type(value) in (int, float):
        return value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value)


def _filled(template: str, values: dict[str, Any], language: str) -> str:
    return template.format_map({name: _said(value, language) for name, value in values.items()})


def _said(value: Any, language: str) -> Any:
    if isinstance(value, list):
        return ", ".join(str(_said(item, language)) for item in value)
    return in_language(value, language) if isinstance(value, Message) else value

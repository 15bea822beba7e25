"""What templates call, to show the model in the reader's language."""

import re
from datetime import date, datetime
from typing import Any
from urllib.parse import urlencode

from babel.dates import format_date, format_datetime
from babel.numbers import format_decimal
from flask import Flask, request, url_for
from flask_wtf.csrf import generate_csrf

from fnaa.errors import Invalid, Problem
from fnaa.messages import Message, in_language
from fnaa.model import labels
from fnaa.model.dates import year_of
from fnaa.model.elements import (
    INTERNAL_NOTES,
    QUALIFIERS,
    Document,
    Element,
    Kind,
    value_at,
)
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import KINDS
from fnaa.model.languages import short_code
from fnaa.model.levels import level_of
from fnaa.model.relationship_types import PART_OF
from fnaa.portal import markup, messages, offers
from fnaa.portal.languages import LOCALES, _, language
from fnaa.portal.offers import management_pages, may_any
from fnaa.portal.words import WORDS, word
from fnaa.registry import trees
from fnaa.search.facets import CHOICES
from fnaa.store.records import Record
from fnaa.store.trees import Inferred
from fnaa.web.context import registry

_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def term(group: str, name: str) -> str:
    return labels.term(group, name, language())


def label(path: str, kind: Kind | None = None) -> str:
    """For an element, a relationship's field or attribute, or a form's field."""
    path = re.sub(r"\[.*", "", path)
    if path.startswith("attributes."):
        return term("attribute", path.partition(".")[2])
    return word("field", path) if path in WORDS["field"] else labels.label(path, language(), kind)


def level_word(text: str) -> str:
    level = level_of(text)
    return word("level", level) if level else text


def level_name(record: Record) -> str:
    """A unit's level of description, or a function's type."""
    if type_ := record.document.get("functionType"):
        return term("choice", type_)
    return level_word(record.document.get("levelOfDescription", ""))


def areas(
    kind: Kind, document: Document | None = None, maintainer: int | None = None
) -> dict[str, list[tuple[str, Element]]]:
    """The elements that the caller sees, by area; with a document, only those that it has."""
    found: dict[str, list[tuple[str, Element]]] = {}
    for path, element in kind.leaves(
        offers.me().viewer.at(maintainer).sees_internal_notes(kind.name)
    ):
        if document is None or (value_at(document, path) and path != "publicEntity"):
            found.setdefault(element.area, []).append((path, element))
    return found


def day(iso: str) -> str:
    if (year := year_of(iso)) > 0:
        return format_date(date.fromisoformat(iso[:10]), "long", LOCALES[language()])
    # Python has no such years, so a leap year stands in.
    return day(f"2000{iso[-6:]}").replace("2000", f"{1 - year} {_before_christ()}")


def _before_christ() -> str:
    return in_language(Message("BC"), language())


def years_text(inferred: Inferred) -> str:
    return trees.years_text(inferred, _before_christ())


def moment(timestamp: str) -> str:
    return format_datetime(datetime.fromisoformat(timestamp), "yyyy-MM-dd HH:mm 'UTC'", locale="en")


def understood(entry: Document) -> str:
    """An entry's bounds in words."""
    first, last = (
        day(entry[bound]) if entry.get(bound) else "" for bound in ("earliest", "latest")
    )
    if first and last:
        return first if first == last else _("%(first)s to %(last)s", first=first, last=last)
    if first or last:
        return _("from %(day)s", day=first) if first else _("until %(day)s", day=last)
    return _("no date could be read; it is kept as text")


def facet_value(facet: str, value: str) -> str:
    if facet != "century":
        return term("choice" if facet == "entityType" else facet, value)
    number = abs(int(value))
    numeral = "XL" if number == 40 else "X" * (number // 10) + _ROMAN[number % 10]
    if value.startswith("-"):
        return f"{numeral} {_before_christ()} ({number * 100}–{number * 100 - 99})"
    return f"{numeral} ({number * 100 - 99}–{number * 100})"


def _qualifier_text(name: str, value: str) -> str:
    return f"[{term('qualifier', name)}: {word('entryType', value) if name == 'type' else value}]"


def as_text(value: Any) -> str:
    """Any element's value, for comparing."""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return "\n\n".join(
            "\n".join([e["value"], *(_qualifier_text(q, e[q]) for q in QUALIFIERS if q in e)])
            for e in value
        )
    if isinstance(value, dict):
        return "\n\n".join(
            f"{label(name)}: {as_text(inner)}" for name, inner in value.items()
        ) or _("Yes")
    return "" if value is None else term("choice", str(value))


def faults_of(problem: Problem | None, kind: Kind | None = None) -> list[tuple[str, str, str]]:
    """Each fault's path, its label and what is wrong."""
    if not isinstance(problem, Invalid):
        return [("", "", messages.say(problem.detail))] if problem else []
    return [
        (f.path, label(f.path, kind) if f.path else "", messages.say(f.message, f.path))
        for f in problem.faults
    ]


def here(**changes: object) -> str:
    """This page's address with other parameters, back on its first page unless told."""
    parameters = request.args.to_dict() | {"page": None} | changes
    query = urlencode(
        {name: value for name, value in parameters.items() if value not in (None, "")}
    )
    return request.script_root + request.path + (f"?{query}" if query else "")


def install(app: Flask) -> None:
    environment = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    functions = (
        term,
        label,
        level_word,
        level_name,
        years_text,
        areas,
        understood,
        facet_value,
        faults_of,
        here,
        offers.me,
        may_any,
        offers.may_open,
        offers.may_remove,
        offers.allowed_on,
        offers.allowed_on_link,
        management_pages,
        word,
        value_at,
        identifier_of,
        language,
    )
    environment.globals.update(
        {function.__name__: function for function in functions},
        settings=lambda: registry().settings,
        csrf_token=generate_csrf,
        help_text=lambda path, kind: labels.help_text(path, language(), kind),
        record_url=lambda identifier: url_for("site.permanent_address", identifier=identifier),
        compared=lambda before, after: markup.compared(as_text(before), as_text(after)),
        INTERNAL_NOTES=INTERNAL_NOTES,
        KINDS=KINDS,
        PART_OF=PART_OF,
        FACETS=CHOICES,
        QUALIFIERS=QUALIFIERS,
    )
    environment.filters.update(
        day=day,
        moment=moment,
        as_text=as_text,
        linked=markup.linked,
        shortened=markup.shortened,
        html_language=short_code,
        number=lambda number: format_decimal(number, locale=LOCALES[language()]),
    )
    environment.tests.update(
        link=markup.is_link, about=lambda fault, path: fault.partition("[")[0] == path
    )

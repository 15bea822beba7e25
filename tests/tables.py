"""Reading a small table in a test."""

from dataclasses import replace

from fnaa.formats import readers
from fnaa.formats.reading import ReadOptions
from fnaa.model.elements import value_at
from tests.imports import source

NAME = "authorizedFormsOfName"


def read(content, **options):
    return list(readers.read(replace(source(content), options=ReadOptions(**options))))


def values(item, path=NAME):
    return [entry["value"] for entry in value_at(item.document, path) or ()]


def names(items):
    return [name for item in items for name in values(item)]


def warnings(items):
    return [warning for item in items for warning in item.warnings]

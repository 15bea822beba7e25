"""Importing small files from a test."""

import io
import json
from functools import partial

from fnaa.formats import sources
from fnaa.formats.reading import Source
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR


def source(content, name="file"):
    text = content if isinstance(content, str | bytes) else json.dumps(content, indent=1)
    return Source(name, partial(io.BytesIO, text.encode() if isinstance(text, str) else text))


def _run(registry, found, options):
    outcomes = []
    import_sources(OPERATOR, registry.database, found, ImportOptions(**options), outcomes.append)
    return outcomes


def load(registry, *contents, **options):
    """Each content is a file: text, bytes, or a value to write as JSON."""
    return _run(registry, [source(c, f"file{n}") for n, c in enumerate(contents, 1)], options)


def load_paths(registry, *paths, **options):
    return _run(registry, sources.find(paths, []), options)


def results(outcomes):
    return [outcome.result for outcome in outcomes]


def eac(identifier, name, agency="Arquivo A", description="", relations=""):
    return f"""<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
<control><recordId>{identifier}</recordId>
<maintenanceAgency><agencyName>{agency}</agencyName></maintenanceAgency></control>
<cpfDescription><identity><entityType>corporateBody</entityType>
<nameEntry><part>{name}</part></nameEntry></identity>
<description>{description}</description><relations>{relations}</relations>
</cpfDescription></eac-cpf>"""


def relation(type_, target, name, more=""):
    return (
        f'<cpfRelation cpfRelationType="{type_}" xlink:href="{target}">'
        f"<relationEntry>{name}</relationEntry>{more}</cpfRelation>"
    )

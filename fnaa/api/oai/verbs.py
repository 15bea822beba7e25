"""The six verbs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fnaa.api.oai.arguments import Arguments, OaiError, selection_of, token_for
from fnaa.formats import dublin_core
from fnaa.formats.writers import ARDI, FORMATS
from fnaa.formats.writing import Format
from fnaa.formats.xml_text import branch, leaf
from fnaa.model import labels
from fnaa.model.identifiers import identifier_of, kind_of_key
from fnaa.registry.describing import describe
from fnaa.registry.harvesting import SETS, Harvested, Selection
from fnaa.web.context import actor, base_url, registry, site

PAGE_SIZE = 200

_PREFIX = "oai:"
_IN_A_NAMESPACE = "urn:fnaa:ardi"
_FORMATS = {
    "oai_dc": replace(
        FORMATS["dc"],
        write=partial(dublin_core.write, namespace=dublin_core.OAI_NAMESPACE),
        schema=dublin_core.OAI_NAMESPACE,
    ),
    # The protocol demands a namespace of the metadata, so our XML is wrapped in one.
    "ardi": replace(
        ARDI,
        write=lambda d: (
            f'<fnaa:record xmlns:fnaa="{_IN_A_NAMESPACE}" xmlns="">{ARDI.write(d)}</fnaa:record>'
        ),
        schema=_IN_A_NAMESPACE,
    ),
    "eac-cpf": FORMATS["eac-cpf"],
    "eac-cpf-2": FORMATS["eac-cpf-2"],
    "eag": FORMATS["eag"],
    "marcxml": replace(FORMATS["marcxml"], schema="http://www.loc.gov/MARC21/slim"),
}
_SCHEMAS = {
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
    "eac-cpf": "https://eac.staatsbibliothek-berlin.de/schema/cpf.xsd",
    "eac-cpf-2": "https://eac.staatsbibliothek-berlin.de/schema/v2/eac.xsd",
    "eag": "http://www.archivesportaleurope.net/Portal/profiles/eag_2012.xsd",
    "marcxml": "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
}


def datestamp(stamp: str) -> str:
    return f"{stamp[:19]}Z"


def _format(prefix: str) -> Format:
    if prefix not in _FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(_FORMATS)}.")
    return _FORMATS[prefix]


def _item(arguments: Arguments) -> Harvested:
    if not (
        found := registry().harvesting.get(actor(), arguments["identifier"].removeprefix(_PREFIX))
    ):
        raise OaiError("idDoesNotExist", "There is no such record.")
    return found


def _suits(format_: Format, item: Harvested) -> bool:
    kind = kind_of_key(item.key)
    return format_.suits(kind, item.record.document) if item.record else kind.name in format_.kinds


def _header(item: Harvested) -> str:
    return branch(
        "header",
        leaf("identifier", _PREFIX + identifier_of(item.key)),
        leaf("datestamp", datestamp(item.stamp)),
        *(leaf("setSpec", name) for name in item.sets),
        status=None if item.record else "deleted",
    )


def _record(format_: Format, item: Harvested) -> str:
    viewer = actor().viewer_of_links(include_private=False)
    metadata = (
        format_.write(describe(registry().database, viewer, item.record, format_, site()))
        if item.record
        else ""
    )
    return branch("record", _header(item), branch("metadata", metadata))


def _identify(_: Arguments) -> str:
    first = registry().harvesting.next(actor(), ARDI, Selection(), 1)
    values = {
        "repositoryName": site().name,
        "baseURL": f"{base_url()}/oai",
        "protocolVersion": "2.0",
        "adminEmail": registry().settings.contact_email,
        "earliestDatestamp": datestamp(first[0].stamp if first else "1970-01-01T00:00:00"),
        "deletedRecord": "persistent",
        "granularity": "YYYY-MM-DDThh:mm:ssZ",
    }
    return "".join(leaf(name, value) for name, value in values.items())


def _list_formats(arguments: Arguments) -> str:
    item = _item(arguments) if "identifier" in arguments else None
    return "".join(
        branch(
            "metadataFormat",
            leaf("metadataPrefix", prefix),
            leaf("schema", _SCHEMAS.get(prefix, f"{base_url()}/ardi.xsd")),
            leaf("metadataNamespace", format_.schema),
        )
        for prefix, format_ in _FORMATS.items()
        if not item or _suits(format_, item)
    )


def _list_sets(arguments: Arguments) -> str:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The list of sets comes whole.")
    names = (f"{name.partition(':')[2]}Entities" if ":" in name else name for name in SETS)
    return "".join(
        branch("set", leaf("setSpec", spec), leaf("setName", labels.term("kind", name)))
        for spec, name in zip(SETS, names, strict=True)
    )


def _get_record(arguments: Arguments) -> str:
    item, format_ = _item(arguments), _format(arguments["metadataPrefix"])
    if not _suits(format_, item):
        raise OaiError("cannotDisseminateFormat", "This format does not suit the record.")
    return _record(format_, item)


def _list(arguments: Arguments, write: Callable[[Format, Harvested], str]) -> str:
    prefix, selection = selection_of(arguments)
    format_, is_known = _format(prefix), selection.set in ("", *SETS)
    found = (
        registry().harvesting.next(actor(), format_, selection, PAGE_SIZE + 1) if is_known else []
    )
    if not found:
        raise OaiError("noRecordsMatch", "No record matches.")
    token = "" if "resumptionToken" in arguments else None
    if found[PAGE_SIZE:]:
        last = found[PAGE_SIZE - 1]
        token = token_for(prefix, replace(selection, stamp=last.stamp, key=last.key))
    return "".join(write(format_, item) for item in found[:PAGE_SIZE]) + leaf(
        "resumptionToken", token
    )


VERBS: dict[str, Callable[[Arguments], str]] = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": partial(_list, write=lambda _, item: _header(item)),
    "ListRecords": partial(_list, write=_record),
}

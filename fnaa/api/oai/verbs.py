"""The six verbs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fnaa.api.oai.arguments import Arguments, OaiError, selection_of, token_for
from fnaa.formats import dublin_core
from fnaa.formats.ardi import wrapping
from fnaa.formats.writers import ARDI, FORMATS
from fnaa.formats.writing import Description, Format
from fnaa.formats.xml_text import branch, leaf, quoted
from fnaa.model import labels
from fnaa.model.elements import MAINTAINER
from fnaa.model.identifiers import identifier_of
from fnaa.registry.harvesting import SETS, Harvested, Selection
from fnaa.web.context import actor, base_url, registry, site

PAGE_SIZE = 200

_PREFIX = "oai:"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_FORMATS = {
    "oai_dc": replace(
        FORMATS["dc"],
        write=partial(dublin_core.write, namespace=dublin_core.OAI_NAMESPACE),
        schema=dublin_core.OAI_NAMESPACE,
        schema_location="http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
    ),
    "ardi": replace(ARDI, write=wrapping.write, schema=wrapping.NAMESPACE, needs_links=True),
} | {
    name: replace(format_, schema=format_.namespace or format_.schema)
    for name, format_ in FORMATS.items()
    if format_.schema_location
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


def _schema(prefix: str) -> str:
    return _FORMATS[prefix].schema_location or f"{base_url()}/oai-ardi.xsd"


def _header(item: Harvested) -> str:
    return branch(
        "header",
        leaf("identifier", _PREFIX + identifier_of(item.key)),
        leaf("datestamp", datestamp(item.stamp)),
        *(leaf("setSpec", name) for name in item.sets),
        status=None if item.record else "deleted",
    )


def _headers(_: str, items: list[Harvested]) -> str:
    return "".join(map(_header, items))


def _records(prefix: str, items: list[Harvested]) -> str:
    there = [item.record for item in items if item.record]
    describe = registry().neighbourhood.describer(actor(), there, _FORMATS[prefix], site())
    return "".join(
        branch(
            "record", _header(item), _metadata(prefix, describe(item.record)) if item.record else ""
        )
        for item in items
    )


def _metadata(prefix: str, description: Description) -> str:
    """Its root says where its schema is, so that it can be validated once taken out."""
    format_ = _FORMATS[prefix]
    text = format_.write(description)
    location = quoted(f"{format_.schema} {_schema(prefix)}")
    # Every root declares a namespace, so a space follows its name.
    return branch(
        "metadata", text.replace(" ", f' xmlns:xsi="{_XSI}" xsi:schemaLocation={location} ', 1)
    )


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
        "compression": "gzip",
    }
    return "".join(leaf(name, value) for name, value in values.items())


def _list_formats(arguments: Arguments) -> str:
    item = _item(arguments) if "identifier" in arguments else None
    return "".join(
        branch(
            "metadataFormat",
            leaf("metadataPrefix", prefix),
            leaf("schema", _schema(prefix)),
            leaf("metadataNamespace", format_.schema),
        )
        for prefix, format_ in _FORMATS.items()
        if not item or item.in_format(format_)
    )


def _list_sets(arguments: Arguments) -> str:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The list of sets comes whole.")
    names = (f"{name.partition(':')[2]}Entities" if ":" in name else name for name in SETS)
    sets = {spec: labels.term("kind", name) for spec, name in zip(SETS, names, strict=True)}
    if institutions := registry().harvesting.sets_of_institutions(actor()):
        sets |= {MAINTAINER: "Records that an institution maintains"} | institutions
    return "".join(
        branch("set", leaf("setSpec", spec), leaf("setName", name)) for spec, name in sets.items()
    )


def _get_record(arguments: Arguments) -> str:
    prefix = arguments["metadataPrefix"]
    if not (item := _item(arguments).in_format(_format(prefix))):
        raise OaiError("cannotDisseminateFormat", "This format does not suit the record.")
    return _records(prefix, [item])


def _list(arguments: Arguments, write: Callable[[str, list[Harvested]], str]) -> str:
    prefix, selection = selection_of(arguments)
    found = registry().harvesting.next(actor(), _format(prefix), selection, PAGE_SIZE + 1)
    if not found:
        raise OaiError("noRecordsMatch", "No record matches.")
    token = "" if "resumptionToken" in arguments else None
    if found[PAGE_SIZE:]:
        last = found[PAGE_SIZE - 1]
        token = token_for(prefix, replace(selection, stamp=last.stamp, key=last.key))
    return write(prefix, found[:PAGE_SIZE]) + leaf("resumptionToken", token)


VERBS: dict[str, Callable[[Arguments], str]] = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": partial(_list, write=_headers),
    "ListRecords": partial(_list, write=_records),
}

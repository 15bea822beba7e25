"""The formats in which one record can be written."""

import json

from fnaa.formats import dublin_core
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.writing import Format
from fnaa.model.kinds import KINDS

_ANY = tuple(KINDS)

ARDI = Format(
    "xml", "FNAA XML", lambda d: to_xml(d.kind.name, d.document), _ANY, "info:srw/schema/fnaa/ardi"
)
FORMATS = {
    format_.name: format_
    for format_ in (
        ARDI,
        Format(
            "json",
            "JSON",
            lambda d: json.dumps(d.document, ensure_ascii=False, indent=1),
            _ANY,
            media_type="application/json",
            suffix="json",
        ),
        Format("dc", "Dublin Core", dublin_core.write, _ANY, "info:srw/schema/1/dc-v1.1"),
    )
}

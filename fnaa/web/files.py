"""Files coming in and going out."""

import io
import tempfile
from itertools import chain
from pathlib import PureWindowsPath
from typing import IO

from flask import Response, request, send_file

from fnaa.errors import Invalid, NotFound
from fnaa.formats.tables.writing import MEDIA_TYPES, write_rows, write_template
from fnaa.messages import Message
from fnaa.model.kinds import RESOURCES
from fnaa.registry.reports import COLUMNS, Report
from fnaa.web.context import registry


def allow_upload() -> None:
    """Call it before the body is first read, and only for someone who may upload."""
    request.max_content_length = registry().settings.max_upload_bytes


def uploaded_file(name: str = "upload") -> tuple[str, IO[bytes]]:
    """The form's `file`, or else the whole body."""
    if request.mimetype == "multipart/form-data":
        if not (file := request.files.get("file")):
            raise Invalid.at("file", Message("expected a file that is not empty"))
        return PureWindowsPath(file.filename or name).name, file.stream
    lacks_ending = request.mimetype == "application/zip" and not name.endswith(".zip")
    return name + ".zip" * lacks_ending, request.stream


def report_as_csv(report: Report) -> Response:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (closed once it has been sent)
    rows = (
        ["; ".join(value) if isinstance(value, list) else str(value) for value in row.values()]
        for row in registry().reports.rows(report)
    )
    try:
        write_rows(file, "csv", report.name, chain([[*COLUMNS[report.name]]], rows))
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return send_file(file, MEDIA_TYPES["csv"], True, f"{report.name}.csv")


def blank_table(resource: str, format_name: str) -> Response:
    if resource not in RESOURCES or format_name not in MEDIA_TYPES:
        raise NotFound(Message("There is no such template."))
    write_template(file := io.BytesIO(), format_name, resource)
    return send_file(
        io.BytesIO(file.getvalue()), MEDIA_TYPES[format_name], True, f"{resource}.{format_name}"
    )

"""The log: a JSON object on each line, with the identifier of the request in hand."""

import logging
import sys
import time
from contextvars import ContextVar

import orjson

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def line(level: str, message: str, **fields: object) -> str:
    now = time.time()
    at = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(now))}.{int(now % 1 * 1000):03}Z"
    entry = {"time": at, "level": level, "message": message, "requestId": request_id.get()}
    return orjson.dumps(entry | fields, option=orjson.OPT_APPEND_NEWLINE).decode()


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = {"logger": record.name}
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        message = record.getMessage().encode(errors="replace").decode()
        return line(record.levelname.lower(), message, **fields).rstrip()


def configure() -> None:
    """To standard error, unless whoever runs the application has set up logging."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])

"""A request whose body is refused when it is too long, even if it did not say its length."""

from typing import IO, cast

import flask
from werkzeug.utils import cached_property
from werkzeug.wsgi import LimitedStream


class _Bounded(LimitedStream):
    def readall(self) -> bytes:
        """Werkzeug would stop at the limit, and pass off the start as the whole."""
        data = super().readall()
        if self.is_exhausted:
            self.on_exhausted()
        return data


class Request(flask.Request):
    @cached_property
    def stream(self) -> IO[bytes]:
        limit = self.max_content_length
        if limit and self.content_length is None and self.environ.get("wsgi.input_terminated"):
            return cast(IO[bytes], _Bounded(self.environ["wsgi.input"], limit + 1, is_max=True))
        return super().stream

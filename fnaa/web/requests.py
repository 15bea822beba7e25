"""A request whose body is all here before any of it is used."""

from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO

import flask
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.formparser import FormDataParser

from fnaa.errors import Malformed, Problem
from fnaa.messages import Message
from fnaa.web import receiving, threads
from fnaa.web.context import registry

_MOST_IN_MEMORY = 256_000


class Request(flask.Request):
    _body: IO[bytes] | None = None
    _refusal: Exception | None = None

    @property
    def stream(self) -> IO[bytes]:
        # A second try would take the rest of a broken body for the whole.
        if self._refusal:
            raise self._refusal
        if self._body is None:
            self._body = SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115 (see `close`)
            try:
                self._receive(self._body)
            except (Problem, HTTPException, OSError) as refusal:
                self._refusal = refusal
                raise
        return self._body

    def _receive(self, file: IO[bytes]) -> None:
        self._check_size(receiving.stated_length(self.environ) or 0)
        with threads.aside():
            for piece in receiving.pieces(self.environ, registry().settings.body_timeout):
                self._check_size(file.tell() + len(piece))
                file.write(piece)
        file.seek(0)

    def _check_size(self, size: int) -> None:
        if self.max_content_length is not None and size > self.max_content_length:
            raise RequestEntityTooLarge

    def make_form_data_parser(self) -> FormDataParser:
        """Werkzeug would take a broken multipart form for an empty one."""
        parser = super().make_form_data_parser()
        parser.silent = self.mimetype != "multipart/form-data"
        return parser

    def _load_form_data(self) -> None:
        try:
            super()._load_form_data()
        except ValueError as error:
            detail = Message("The multipart form is cut short or ill-formed, so nothing was saved.")
            self._refusal = Malformed(detail)
            raise self._refusal from error

    def close(self) -> None:
        super().close()
        if self._body:
            # On a full disk, what is buffered cannot be written. Nobody wants it any more.
            with suppress(OSError):
                self._body.close()

"""Finding the files in folders and zip archives."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any, cast

from fnaa.errors import Malformed
from fnaa.formats.reading import Source
from fnaa.messages import Message
from fnaa.messages.causes import cause_of

UNPACKED_LIMIT = 2_000_000_000
"""Bytes to which one zip archive may unpack."""

DATA_SUFFIXES = (
    ".xml",
    ".json",
    ".jsonl",
    ".ndjson",
    ".eac",
    ".ead",
    ".zip",
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".mrc",
    ".marc",
    ".marcxml",
    ".iso",
    ".iso2709",
    ".uni",
    ".unimarc",
    ".unimarcxml",
    ".rdf",
)
_NOTES = re.compile(r"(readme|source|licen[cs]e|notice|changes)\b", re.IGNORECASE)


def is_data(name: str) -> bool:
    """Whether a file met inside a folder or archive is worth reading."""
    path = PurePath(name)
    suffix = path.suffix.lower()
    return not _NOTES.match(path.name) if suffix in ("", ".txt") else suffix in DATA_SUFFIXES


def _is_hidden(path: PurePath) -> bool:
    return any(part.startswith((".", "__MACOSX", "~$")) for part in path.parts)


def _naturally(name: object) -> list[Any]:
    parts = re.split(r"([0-9]{1,18})", str(name))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def find(paths: Iterable[Path], passed_over: list[str]) -> Iterator[Source]:
    """Files in a stable order. Those that are not data are named in `passed_over`."""
    for path in paths:
        if not path.is_dir():
            yield from unpack(on_disk(path), passed_over)
            continue
        for file in sorted(path.rglob("*"), key=_naturally):
            if not file.is_file() or _is_hidden(file.relative_to(path)):
                continue
            if is_data(file.name):
                yield from unpack(on_disk(file), passed_over)
            else:
                passed_over.append(str(file))


def on_disk(path: Path) -> Source:
    name = str(path).encode(errors="replace").decode()
    beside = partial(_on_disk_below, path.parent)
    return Source(name, lambda: path.open("rb"), path.stat().st_size, beside=beside)


def _on_disk_below(folder: Path, relative: str) -> Source | None:
    try:
        path = (folder / relative).resolve()
        return on_disk(path) if path.is_relative_to(folder.resolve()) and path.is_file() else None
    except (OSError, ValueError, RuntimeError):
        return None


def _member_below(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, relative: str
) -> Source | None:
    try:
        found = archive.getinfo(str(PurePosixPath(member.filename).parent / relative))
    except KeyError:
        return None
    return Source(found.filename, partial(open_member, archive, found), found.file_size)


def unpack(source: Source, passed_over: list[str]) -> Iterator[Source]:
    """The files in a zip archive; any other file as it is."""
    if not source.name.lower().endswith(".zip"):
        yield source
        return
    try:
        archive = open_zip(source.open(), UNPACKED_LIMIT)
    except (Malformed, OSError) as error:
        yield Source(source.name, partial(_fail, error))
        return
    for member in sorted(archive.infolist(), key=lambda member: _naturally(member.filename)):
        name = f"{source.name}/{member.filename}"
        if member.is_dir() or _is_hidden(PurePath(member.filename)):
            continue
        if is_data(member.filename):
            yield Source(
                name,
                partial(open_member, archive, member),
                member.file_size,
                source.options,
                beside=partial(_member_below, archive, member),
            )
        else:
            passed_over.append(name)


def open_zip(stream: IO[bytes], limit: int) -> zipfile.ZipFile:
    """The stated sizes can be trusted: `zipfile` reads no member past its own."""
    try:
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise Malformed(_damaged(error)) from None
    if (size := sum(member.file_size for member in archive.infolist())) > limit:
        raise Malformed(
            Message(
                "The file unpacks to {size:,} bytes; the limit is {limit:,}.",
                size=size,
                limit=limit,
            )
        )
    return archive


def _damaged(error: Exception) -> Message:
    return Message("The zip archive is damaged: {cause}.", cause=cause_of(error))


def _fail(error: Exception) -> IO[bytes]:
    raise error


class _Member(io.BufferedReader):
    """A file in an archive, whose damage is reported like that of any other file."""

    def read(self, size: int | None = -1, /) -> bytes:
        try:
            return super().read(size)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise Malformed(_damaged(error)) from None


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.filename.lower().endswith(".zip"):
        raise Malformed(Message("A zip archive inside another is not opened. Import it by itself."))
    try:
        raw: Any = archive.open(member)
    except (RuntimeError, ValueError, zipfile.BadZipFile) as error:
        raise Malformed(
            Message("The file cannot be unpacked: {cause}.", cause=cause_of(error))
        ) from None
    return _Member(raw)


class _Watched(io.BufferedReader):
    tell_of: Callable[[int], object]

    def read(self, size: int | None = -1, /) -> bytes:
        self.tell_of(self.tell())
        return super().read(size)


def watched(found: list[Source], progress: Callable[[int], object]) -> Iterator[Source]:
    """The same files, telling `progress` how many bytes of them all have been read."""

    def open_watched(source: Source, before: int) -> IO[bytes]:
        stream = _Watched(cast(Any, source.open()))
        stream.tell_of = lambda position: progress(before + position)
        return stream

    done = 0
    for source in found:
        yield (
            replace(source, open=partial(open_watched, source, done))
            if source.size > 1_000_000
            else source
        )
        done += source.size
        progress(done)

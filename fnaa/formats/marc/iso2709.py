"""Records in ISO 2709, read as they arrive and written as they should be.

Records and fields are found by their terminators, so that a wrong length costs no other record.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import accumulate, chain
from typing import IO, NamedTuple

from fnaa.errors import Malformed
from fnaa.formats.marc.character_sets import ISO_5426, MARC_8, UNKNOWN, UTF_8, Decoder
from fnaa.formats.marc.records import Field, Record
from fnaa.formats.reading import Refused
from fnaa.formats.text_files import encoding_of
from fnaa.messages import Message

SAMPLE = 1 << 17
"""Bytes that hold the start of a second record, however long the first."""

_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", b"\x1f"
_LARGEST_FIELD, _LARGEST_RECORD = 9_999, 99_999
_LARGEST_PIECE = 2_000_000
_LEADER = rb"[\d ]{5}[A-Za-z #|][^\x1d-\x1f]{4}22[\d ]{5}[^\x1d-\x1f]{7}"
_START = re.compile(_LEADER + rb"(?=(?:\w{3}\d{9})+\x1e)")
_CDS_ISIS = re.compile(rb"\d{5}0{7}\d{5}0004500[\d\r\n]+#")
_FIELD = re.compile(rb"\x1e[\d #|]{2}\x1f[a-z\d]")
_PADDING = re.compile(rb"(?:\xef\xbb\xbf|[\0\t\r\n\x1a ])*")
_ACCENTS = bytes(range(0xC0, 0xE0)), bytes(range(0xE0, 0xFF))
"""In ISO 5426 and in MARC-8, where each is a byte of its own."""
_LINE_END = re.compile(rb"\r?\n")
_UNIMARC_SETS = re.compile(rb"\x1fa[\d ]{8}(?:[a-z |]{5}|[\w |]{14}[a-z]{4})(50|0103|03)")


class _Damaged(Exception):
    def __init__(self, cause: Message) -> None:
        self.cause = cause


class _Piece(NamedTuple):
    """What should be one record, without its terminator."""

    data: bytes
    offset: int
    is_closed: bool = False


def is_one(head: bytes) -> bool:
    """Whether a file that starts so is in ISO 2709, even if its first record is damaged."""
    if head.startswith((b"PK", b"\xd0\xcf", b"\x1f\x8b", b"%PDF")):
        return False
    if encoding := _wide_encoding(head):
        head = head.decode(encoding, "replace").encode()
    if re.match(_PADDING.pattern + rb"\d{5}[a-z ]{2}.{3}22\d{5}.{3}45", head[:4096]):
        return True
    if _CDS_ISIS.match(head):
        raise Malformed(
            Message("The file is in the ISO dialect of CDS/ISIS. Export it as standard ISO 2709.")
        )
    has_fields = _END_OF_FIELD in head and _FIELD.search(head)
    return bool(has_fields and (_START.search(head) or head.count(0) < len(head) // 100 + 1))


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, in which an editor or a Windows shell may have saved the records."""
    if b"\0" not in head[:8] or _FIELD.search(head):
        return None
    return encoding_of(head)


def read(stream: IO[bytes]) -> Iterator[Record | Refused]:
    sample = stream.read(SAMPLE)
    chunks = iter(lambda: stream.read(SAMPLE), b"")
    if encoding := _wide_encoding(sample):
        texts = codecs.iterdecode(chain([sample], chunks), encoding, "replace")
        chunks = (text.encode() for text in texts)
        sample = next(chunks, b"")
    decoder = Decoder(sample)
    for place, piece in enumerate(_pieces(sample, chunks), 1):
        try:
            yield _record(piece, place, decoder, UTF_8 if encoding else "")
        except _Damaged as damage:
            reason = Message(
                "Not a sound ISO 2709 record, at byte {offset}: {cause}.",
                offset=piece.offset,
                cause=damage.cause,
            )
            yield Refused(reason, place)


def _pieces(held: bytes, chunks: Iterator[bytes]) -> Iterator[_Piece]:
    offset = 0
    while True:
        *closed, held = held.split(_END_OF_RECORD)
        for data in closed:
            yield from _apart(_Piece(data, offset, True))
            offset += len(data) + 1
        if len(held) > _LARGEST_PIECE:
            # With no terminators, the last leader is where to cut.
            cut = max((found.start() for found in _START.finditer(held)), default=0) or len(held)
            yield from _apart(_Piece(held[:cut], offset))
            held, offset = held[cut:], offset + cut
        if not (more := next(chunks, b"")):
            yield from _apart(_Piece(held, offset))
            return
        held += more


def _apart(piece: _Piece) -> Iterator[_Piece]:
    """Without padding, and cut at each leader, as a record that lost its end runs into the next."""
    data = piece.data
    if data[:5] == b"%05d" % (len(data) + 1):
        yield piece
        return
    starts = sorted({0, *(found.start() for found in _START.finditer(data))})
    for start, end in zip(starts, [*starts[1:], len(data)], strict=True):
        if not _START.match(data, start) and (padding := _PADDING.match(data, start, end)):
            start = padding.end()
        if start < end:
            yield _Piece(
                data[start:end], piece.offset + start, piece.is_closed and end == len(data)
            )


def _number(digits: bytes) -> int:
    """0 for one that is not stated."""
    return int(digits) if digits.strip().isdigit() else 0


def _sizes(data: bytes) -> Iterator[int]:
    """Its size with a terminator, then that which it had before it was converted or sent."""
    yield len(data) + 1
    yield len(data.replace(b"\r\n", b"\n")) + 1
    text = data.decode(errors="replace")
    for form in ("NFC", "NFD"):
        yield len(normal := unicodedata.normalize(form, text)) + 1
        yield len(normal.encode()) + 1
    yield len(text) + 1
    yield len(data.decode("latin-1").encode()) + 1
    for accents in _ACCENTS:
        yield len(data.translate(None, accents)) + 1


def _record(piece: _Piece, place: int, decoder: Decoder, known_set: str) -> Record:
    data, stated = piece.data, _number(piece.data[:5])
    if len(data) + 1 != stated and len(unwrapped := _LINE_END.sub(b"", data)) + 1 == stated:
        data = unwrapped
    if not piece.is_closed and (whole := data.rstrip(b"\0\t\r\n\x1a ")).endswith(_END_OF_FIELD):
        data = whole
    if not re.match(_LEADER, data) and not (stated and _END_OF_FIELD in data[24:]):
        raise _Damaged(Message("it has no leader"))
    if not piece.is_closed and stated not in _sizes(data):
        raise _Damaged(Message("it breaks off after {size} bytes", size=len(data)))
    if stated and len(data) < _LARGEST_RECORD and stated not in _sizes(data):
        raise _Damaged(
            Message(
                "its leader says {stated} bytes, but it has {size}",
                stated=stated,
                size=len(data) + 1,
            )
        )
    record = Record(data[:24].decode("ascii", "replace"), [], place)
    fields, is_exact = _fields(data)
    if stated != len(data) + 1:
        record.remarks.append(
            Message(
                "The lengths in this file are wrong, so records were read by their terminators."
            )
        )
    elif not is_exact:
        record.warnings.append(
            Message("The directory is damaged, so the fields were read by their terminators.")
        )
    _decode(record, fields, decoder, known_set or _claimed_set(data))
    return record


def _fields(data: bytes) -> tuple[list[tuple[str, bytes]], bool]:
    """Each tag with its field, and whether the directory was right.

    A field under another's tag could publish a nonpublic note, so that is never risked.
    """
    directory, *fields = data[24:].removesuffix(_END_OF_FIELD).split(_END_OF_FIELD)
    entries = [directory[place : place + 12] for place in range(0, len(directory), 12)]
    if len(directory) % 12 or not all(entry[:3].isalnum() for entry in entries):
        raise _Damaged(Message("its directory cannot be read"))
    if len(entries) != len(fields):
        raise _Damaged(
            Message(
                "its directory lists {listed} fields, but it has {found}",
                listed=len(entries),
                found=len(fields),
            )
        )
    tags = [entry[:3].decode() for entry in entries]
    lengths, offsets = ([_number(e[part]) for e in entries] for part in (slice(3, 7), slice(7, 12)))
    at = dict(zip(accumulate((len(f) + 1 for f in fields), initial=0), fields, strict=False))
    if sorted(offsets) == list(at):
        placed = [at[offset] for offset in offsets]
        is_exact = lengths == [len(field) + 1 for field in placed]
        return list(zip(tags, placed, strict=True)), is_exact
    misfits = sum(length not in _sizes(f) for length, f in zip(lengths, fields, strict=True))
    if misfits > 1 and offsets != sorted(offsets):
        raise _Damaged(Message("its directory cannot be read"))
    return list(zip(tags, fields, strict=True)), False


def _claimed_set(data: bytes) -> str:
    """UNIMARC says it in field 100, and MARC 21 in the leader."""
    if found := _UNIMARC_SETS.search(data):
        return UTF_8 if found[1] == b"50" else ISO_5426
    if data[6:7] == b"z" and data[9:10] == b" ":
        return MARC_8
    return UTF_8 if data[6:10] == b"z  a" else ""


def _decode(record: Record, fields: list[tuple[str, bytes]], decoder: Decoder, claim: str) -> None:
    pieces = [field.split(_SUBFIELD) for _, field in fields]
    # A subfield's code is not part of its text, or an accent before it would move.
    values = [value[place > 0 :] for piece in pieces for place, value in enumerate(piece)]
    texts, name, is_guess = decoder.decoded(values, claim)
    remaining, unreadable = iter(texts), []
    for (tag, _), (_, *subfields) in zip(fields, pieces, strict=True):
        head = next(remaining)
        coded = [(subfield[:1].decode("latin-1"), next(remaining)) for subfield in subfields]
        field = Field(tag, coded, head.ljust(2)[:2]) if coded else Field(tag, [], data=head)
        record.fields.append(field)
        unreadable += [tag] * any(UNKNOWN in text for _, text in coded)
    if is_guess:
        record.remarks.append(
            Message(
                "The character set was taken to be {name}, from the text. Check the accents.",
                name=name,
            )
        )
    if unreadable:
        record.warnings.append(
            Message(
                "Some characters in these fields could not be read: {tags}",
                tags=list(dict.fromkeys(unreadable)),
            )
        )


def write(record: Record, instead: str) -> str:
    """In UTF-8. `instead` is the format to suggest for a record that does not fit."""
    fields = [_written(field).encode() + _END_OF_FIELD for field in record.fields]
    sizes = [len(field) for field in fields]
    base = 24 + 12 * len(fields) + 1
    if max(sizes) > _LARGEST_FIELD or (size := base + sum(sizes) + 1) > _LARGEST_RECORD:
        raise Malformed(
            Message(
                "{identifier} is too large for ISO 2709. Use {format}.",
                identifier=record.data("001"),
                format=instead,
            )
        )
    places = zip(record.fields, sizes, accumulate(sizes, initial=0), strict=False)
    directory = "".join(f"{field.tag}{length:04}{start:05}" for field, length, start in places)
    leader = f"{size:05}{record.leader[5:12]}{base:05}{record.leader[17:]}"
    return leader + directory + b"".join((_END_OF_FIELD, *fields, _END_OF_RECORD)).decode()


def _written(field: Field) -> str:
    subfields = "".join(f"\x1f{code}{value}" for code, value in field.subfields)
    return field.indicators + subfields if subfields else field.data

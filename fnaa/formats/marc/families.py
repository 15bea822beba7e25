"""Telling UNIMARC from MARC 21, and a name from a book, by the fields that a record has.

The leader only settles what the fields leave open: every system fills it in its own way.
"""

import re

from fnaa.formats.marc.records import Record

UNIMARC_HEADINGS = (
    *("200", "210", "215", "216", "217", "220", "223", "230", "231", "232", "235"),
    *("240", "241", "242", "243", "245", "250", "260", "270", "280"),
)
_GENERAL_DATA = re.compile(r"\s*\d{8}|[\d |#?-]{8}.{0,14}[a-z]{3}[a-z ](?:01|50)")
"""UNIMARC's field 100, where MARC 21 has a person's name."""
_DATES_OF_PUBLICATION = re.compile(r".{8}[a-u][12]\d")
_STATUS_OF_HEADING = re.compile(r".{8}[acx][a-z]{3}")
_WORD = re.compile(r"[^\W\d]{3}|[^\0-\x7f]")
_OF_AUTHORITIES = ("400", "410", "411", "667", "670", "675", "678")
_BIBLIOGRAPHIC_TYPES = "abcdefgijklmoprt"


def is_unimarc(record: Record) -> bool:
    tags = {field.tag for field in record.fields}
    if "200" in tags or _GENERAL_DATA.match(record.get("100").coded("a")):
        return True
    if record.get("245").first("a") and not record.get("245").first("t1"):
        return False
    headings = record.all("100", "110", "111", "130", "147", "148", "150", "151", "155")
    has_name = any(_WORD.search(field.first("a")) for field in headings)
    return not has_name and not tags.isdisjoint(UNIMARC_HEADINGS)


def is_unimarc_bibliographic(record: Record) -> bool:
    """Its 200 is a title, and its 210 a publisher."""
    title, general = record.get("200"), record.get("100").coded("a")
    if title.tag and record.all("205", "210", "214", "215", "225"):
        return True
    if record.leader[6] in "xyz" or _STATUS_OF_HEADING.match(general):
        return False
    if title.first("ehi") or (title.tag and _DATES_OF_PUBLICATION.match(general)):
        return True
    is_name = any(field.indicators[1] in "012" for field in record.all("200", "210"))
    if is_name or record.all("106", "152", "220", "400", "810"):
        return False
    credits = record.all("700", "701", "702", "710", "711", "712")
    return record.leader[6] in _BIBLIOGRAPHIC_TYPES or any(field.first("4") for field in credits)


def is_marc_21_bibliographic(record: Record) -> bool:
    """Its 100 is an author."""
    if record.all("245"):
        return True
    return record.leader[6] in _BIBLIOGRAPHIC_TYPES and not record.all(*_OF_AUTHORITIES)

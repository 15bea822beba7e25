"""What a harvester needs of an OAI-PMH reply. The import reads the records themselves."""

import hashlib
from dataclasses import dataclass, field
from datetime import UTC, datetime

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.safe_xml import local_name
from fnaa.messages import Message
from fnaa.registry.harvests import mending
from fnaa.registry.harvests.fetching import SourceFailure

_LONGEST_TOKEN = 8_000
_NOT_OAI = Message("The reply is not OAI-PMH. Check the source's address.")


class ProtocolError(SourceFailure):
    def __init__(self, code: str, cause: str) -> None:
        self.code = code
        said = f"{code[:40]}: {cause[:300]}".strip(": ")
        super().__init__(Message("The source answered with the error {error}", error=said))


@dataclass
class Reply:
    """`headers` has each record's header as text. `date` is by the source's clock."""

    text: str
    date: str = ""
    verb: str = ""
    tells_seconds: bool = False
    headers: list[str] = field(default_factory=list)
    records: int = 0
    token: str = ""
    list_size: int | None = None
    errors: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def digest(self) -> str:
        """The same for a page that comes again, even if its token or its records' text differs."""
        return hashlib.sha256("\n".join(self.headers or [self.token]).encode()).hexdigest()


def read(body: bytes, verb: str) -> Reply:
    """`noRecordsMatch` is a reply with no records. Any other error is raised."""
    if not body.strip():
        raise SourceFailure(Message("The reply is empty."))
    warnings: list[str] = []
    try:
        text = mending.text_of(body, warnings)
        if "OAI-PMH" not in text:
            raise SourceFailure(_NOT_OAI)
        try:
            reply = _parsed(text)
        except Malformed:
            reply = _parsed(mending.mended(text, warnings))
    except Malformed as error:
        raise SourceFailure(
            Message("The reply is cut short or damaged. {cause}", cause=error.detail)
        ) from None
    for code, cause in reply.errors.items():
        if (verb, code) != ("ListRecords", "noRecordsMatch"):
            raise ProtocolError(code, cause)
    if (reply.verb != verb and not reply.errors) or len(reply.token) > _LONGEST_TOKEN:
        raise SourceFailure(_NOT_OAI)
    reply.warnings = warnings
    return reply


def _parsed(text: str) -> Reply:
    reply, depth = Reply(text), 0
    for event, node in safe_xml.events_in(text, []):
        depth += 1 if event == "start" else -1
        if event == "start":
            if depth == 1 and local_name(node) != "OAI-PMH":
                raise SourceFailure(_NOT_OAI)
            continue
        if depth > 2:
            continue
        said = (node.text or "").strip()
        match depth, local_name(node):
            case 1, "responseDate":
                reply.date = _in_utc(said)
            case 1, "error":
                reply.errors[node.get("code", "")] = " ".join(said.split())
            case 1, ("Identify" | "ListRecords") as verb:
                reply.verb = verb
            case 2, "granularity":
                reply.tells_seconds = "hh" in said.lower()
            case 1 | 2, "resumptionToken":
                size = node.get("completeListSize", "")
                reply.token, reply.list_size = said, int(size[:12]) if size.isdecimal() else None
            case 2, "record":
                reply.records += 1
                if (header := node.find("{*}header")) is not None:
                    reply.headers.append(" ".join([header.get("status", ""), *header.itertext()]))
                safe_xml.release(node)
    return reply


def _in_utc(text: str) -> str:
    """Empty for what is no moment. One with no zone may be local time, so only its day counts."""
    try:
        moment = datetime.fromisoformat(text)
        if not moment.tzinfo:
            moment = moment.replace(hour=0, minute=0, second=0, tzinfo=UTC)
        return moment.astimezone(UTC).isoformat()[:19] + "Z"
    except (ValueError, OverflowError):
        return ""

"""Checking a request's arguments, and the resumption tokens that stand for them."""

import base64
import re
from datetime import datetime

from werkzeug.datastructures import MultiDict

from fnaa.registry.harvesting import Selection

Arguments = dict[str, str]

_LISTS = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
_ARGUMENTS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTS,
    "ListRecords": _LISTS,
}
"""Each verb's required and optional arguments."""
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_SHAPES = {
    "metadataPrefix": _WORD,
    "set": rf"{_WORD}(:{_WORD})*",
    "from": _DATE,
    "until": _DATE,
    "identifier": r"[A-Za-z][A-Za-z0-9:/._~-]*",
}
_TOKEN = re.compile(rf"({_WORD}) ([0-9TZ:.-]+) ([0-9]{{1,15}}) ([0-9T:~-]+) ([A-Za-z0-9:]*)")


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def checked(sent: MultiDict[str, str]) -> Arguments:
    if len(sent.getlist("verb")) != 1 or sent["verb"] not in _ARGUMENTS:
        raise OaiError("badVerb", f"The verb is one of {', '.join(_ARGUMENTS)}.")
    required, optional = _ARGUMENTS[sent["verb"]]
    names = set(sent) - {"verb"}
    if "resumptionToken" in names & optional:
        required, optional = {"resumptionToken"}, set()
    for name in sorted(names | required):
        values = sent.getlist(name)
        if (
            name not in required | optional
            or len(values) != 1
            or not re.fullmatch(_SHAPES.get(name, ".+"), values[0])
        ):
            raise OaiError(
                "badArgument",
                f"The argument {name[:40]} is missing, repeated, ill-formed or not allowed.",
            )
    return sent.to_dict()


def selection_of(arguments: Arguments) -> tuple[str, Selection]:
    """The metadata prefix, and where the list stands."""
    if token := arguments.get("resumptionToken"):
        try:
            found = _TOKEN.fullmatch(base64.urlsafe_b64decode(token + "==").decode())
        except ValueError:
            found = None
        if not found:
            raise OaiError("badResumptionToken", "This is not a token of ours.")
        return found[1], Selection(found[2], int(found[3]), found[4], found[5])
    start, end = arguments.get("from", ""), arguments.get("until", "")
    try:
        for moment in filter(None, (start, end)):
            datetime.fromisoformat(moment)
    except ValueError:
        raise OaiError("badArgument", "There is no such day or time.") from None
    if start and end and (len(start) != len(end) or start > end):
        raise OaiError("badArgument", "from and until must be equally precise, and in order.")
    return arguments["metadataPrefix"], Selection(
        start.rstrip("Z"), 0, end.rstrip("Z") + "~", arguments.get("set", "")
    )


def token_for(prefix: str, selection: Selection) -> str:
    """It holds all that is needed to go on, so it never expires and any server can take it."""
    text = f"{prefix} {selection.stamp} {selection.key} {selection.before} {selection.set}"
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")

"""An SRU request's parameters, however they were sent."""

from contextlib import suppress
from urllib.parse import parse_qsl

from werkzeug.wrappers import Request

from fnaa.errors import Malformed
from fnaa.formats import safe_xml
from fnaa.formats.writing import Site
from fnaa.messages import Message
from fnaa.registry import Registry
from fnaa.registry.permissions import Actor
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.web.context import site_of
from fnaa.web.negotiation import preferred_type

VERSIONS = ("1.1", "1.2", "2.0")
DEFAULT_VERSION = "1.2"
MEDIA_TYPE_2 = "application/sru+xml"
FORM = "application/x-www-form-urlencoded"
SOAP_1_1, SOAP_1_2 = (
    "http://schemas.xmlsoap.org/soap/envelope/",
    "http://www.w3.org/2003/05/soap-envelope",
)

_COMMON = {"operation", "version", "httpAccept", "recordPacking", "recordXMLEscaping"}
_PARAMETERS = {
    # Some clients send their usual search parameters with explain too.
    "explain": _COMMON | {"recordSchema", "maximumRecords"},
    "scan": _COMMON | {"scanClause", "responsePosition", "maximumTerms"},
    "searchRetrieve": _COMMON
    | {"query", "queryType", "startRecord", "maximumRecords", "recordSchema"}
    | {"sortBy", "sortKeys", "resultSetTTL"},
}
_UNSUPPORTED = {"stylesheet": Code.STYLESHEETS, "recordXPath": Code.XPATH}
_ONLY_IN_2 = {"queryType", "recordXMLEscaping", "httpAccept", "renderedBy", "responseType"} | {
    f"facet{name}" for name in ("Limit", "Start", "Sort", "Count")
}
_PACKINGS_OF_2 = ("packed", "unpacked")


def _extends_ascii(charset: str) -> bool:
    """Python also has codecs that are no charsets, such as its own escapes."""
    with suppress(LookupError, ValueError):
        return rb"\u0041+-".decode(charset) == r"\u0041+-"
    return False


class SruRequest:
    """Making one never fails: a fault waits for `check`, so that it is answered in kind."""

    def __init__(self, request: Request, registry: Registry, actor: Actor) -> None:
        self.request, self.registry, self.actor = request, registry, actor
        self.soap = ""
        self._fault: Diagnostic | None = None
        sent = self._decoded(request.query_string, "utf-8")
        if request.method == "POST" and request.mimetype.endswith("xml"):
            sent |= self._soap_parameters()
        elif request.method == "POST" and request.mimetype == FORM:
            charset = request.mimetype_params.get("charset") or "utf-8"
            sent |= self._decoded(request.get_data(), charset)
        elif request.method == "POST":
            sent |= request.form.to_dict()
        self.parameters = {name: value for name, value in sent.items() if value}
        asked = self.parameters.get("version") or self._implied_version()
        self.version = asked if asked in VERSIONS else DEFAULT_VERSION
        self.operation = self.parameters.get("operation") or self._implied_operation(sent)

    def _decoded(self, form: bytes, charset: str) -> dict[str, str]:
        """Werkzeug takes every form for UTF-8, and keeps quiet about one that is not."""
        if not _extends_ascii(charset):
            self._fault = Diagnostic(
                Code.PARAMETER_VALUE, Message("the charset {charset}", charset=charset[:40])
            )
            charset = "latin-1"
        found: dict[str, str] = {}
        # Latin-1 keeps each byte as it came, escaped or not.
        for name, raw in parse_qsl(form.decode("latin-1"), True, encoding="latin-1"):
            try:
                value = raw.encode("latin-1").decode(charset)
            except UnicodeError:
                value = raw
                # An extension that we do not know is ignored, whatever it holds.
                if not name.startswith("x-"):
                    self._fault = Diagnostic(
                        Code.PARAMETER_VALUE,
                        Message("{name} is not in {charset}", name=name, charset=charset),
                    )
            found.setdefault(name, value)
        return found

    def _implied_version(self) -> str:
        """SRU 2.0 dropped `version`, so its clients are known by what else they send."""
        sent, request = self.parameters, self.request
        if self.soap:
            return DEFAULT_VERSION
        is_2 = (
            not _ONLY_IN_2.isdisjoint(sent)
            or sent.get("recordPacking") in _PACKINGS_OF_2
            or (
                MEDIA_TYPE_2 in request.environ.get("HTTP_ACCEPT", "").lower()
                and preferred_type(request, (MEDIA_TYPE_2, "text/xml")) == MEDIA_TYPE_2
            )
        )
        return "2.0" if is_2 else DEFAULT_VERSION

    @staticmethod
    def _implied_operation(sent: dict[str, str]) -> str:
        if "scanClause" in sent:
            return "scan"
        return "explain" if sent.keys() <= _COMMON else "searchRetrieve"

    def _soap_parameters(self) -> dict[str, str]:
        request = self.request
        self.soap = SOAP_1_2 if request.mimetype == "application/soap+xml" else SOAP_1_1
        try:
            root = safe_xml.parse(request.get_data(), request.mimetype_params.get("charset"))
            if (call := root.find("{*}Body/*")) is None:
                raise Malformed(Message("expected a SOAP envelope with a request in its body"))
        except Malformed as problem:
            self._fault = Diagnostic(Code.PARAMETER_VALUE, problem.detail)
            return {"operation": "searchRetrieve"}
        self.soap = SOAP_1_2 if SOAP_1_2 in root.tag else SOAP_1_1
        found = {"operation": safe_xml.local_name(call).removesuffix("Request")}
        if "oasis-open" in call.tag:
            found["version"] = "2.0"
        for child in (*call, *call.iterfind("{*}extraRequestData/*")):
            name = safe_xml.local_name(child)
            if name != "extraRequestData":
                found[name if child.getparent() is call or name[:2] == "x-" else f"x-{name}"] = (
                    child.text or ""
                ).strip()
        return found

    def check(self) -> None:
        if self._fault:
            raise self._fault
        if self.parameters.get("version", self.version) != self.version:
            raise Diagnostic(Code.VERSION, VERSIONS[-1])
        if self.operation not in _PARAMETERS:
            raise Diagnostic(Code.OPERATION, self.operation)
        for name in self.parameters:
            if name not in _PARAMETERS[self.operation] and not name.startswith("x-"):
                raise Diagnostic(_UNSUPPORTED.get(name, Code.PARAMETER), name)

    def number(self, name: str, default: int, lowest: int, highest: int = 10**12) -> int:
        text = self.parameters.get(name)
        if text is None:
            return default
        if not (text.isdecimal() and len(text) < 14 and lowest <= int(text) <= highest):
            raise Diagnostic(Code.PARAMETER_VALUE, name)
        return int(text)

    def capped(self, name: str, default: int, most: int) -> int:
        """Any number from 0 is valid, and a server may give fewer than that."""
        text = self.parameters.get(name, "").lstrip("0")
        if text.isdecimal() and len(text) > len(str(most)):
            return most
        return min(self.number(name, default, 0), most)

    @property
    def site(self) -> Site:
        return site_of(self.request, self.registry)

    @property
    def includes_private(self) -> bool:
        return self.parameters.get("x-include") == "private"

    @property
    def packing(self) -> str:
        """`xml` or `string`. SRU 2.0 renamed the parameter, and gave the old name a new use."""
        old = self.parameters.get("recordPacking", "xml")
        old = "xml" if self.version == "2.0" and old in _PACKINGS_OF_2 else old
        for packing in (old, self.parameters.get("recordXMLEscaping", old)):
            if packing not in ("xml", "string"):
                raise Diagnostic(Code.PACKING, packing)
        return packing

    @property
    def sort_by(self) -> str | None:
        """The paper's `sortBy`, or SRU's `sortKeys` put the same way."""
        if "sortKeys" not in self.parameters:
            return self.parameters.get("sortBy")
        if "sortBy" in self.parameters:
            raise Diagnostic(Code.SORT_TWICE)
        keys = []
        missing_values = {
            "": "",
            "highValue": "/missingHigh",
            "lowValue": "/missingLow",
            "omit": "/missingOmit",
        }
        for key in self.parameters["sortKeys"].split():
            path, _, ascending, by_case, missing, *_ = *key.split(","), "", "", "", ""
            if ascending not in ("", "0", "1", "true", "false"):
                raise Diagnostic(Code.SORT_DIRECTION, ascending)
            if missing not in missing_values:
                raise Diagnostic(Code.SORT_MISSING, missing)
            descending = "/descending" * (ascending in ("0", "false"))
            keys.append(
                path
                + descending
                + "/respectCase" * (by_case in ("1", "true"))
                + missing_values[missing]
            )
        return " ".join(keys)

"""The parts of an SRU reply, in the version asked for."""

from fnaa.api.sru.requests import MEDIA_TYPE_2, SOAP_1_2, SruRequest
from fnaa.formats.xml_text import DECLARATION, branch, escape, leaf
from fnaa.messages import in_language
from fnaa.model.labels import LANGUAGES
from fnaa.search.diagnostics import Diagnostic
from fnaa.web.negotiation import preferred_language

_SRW = "http://www.loc.gov/zing/srw/"
_OASIS = "http://docs.oasis-open.org/ns/search-ws/"


class Reply:
    """Elements have a prefix, because the records inside them have no namespace."""

    def __init__(self, request: SruRequest) -> None:
        self.request = request
        self.is_2 = request.version == "2.0"

    @staticmethod
    def leaf(name: str, value: object) -> str:
        return leaf(f"sru:{name}", value)

    @staticmethod
    def branch(name: str, content: str) -> str:
        return branch(f"sru:{name}", content)

    def record(self, schema: str, data: str, packing: str, position: int | None = None) -> str:
        packed_as = "recordXMLEscaping" if self.is_2 else "recordPacking"
        return (
            f"<sru:record><sru:recordSchema>{schema}</sru:recordSchema>"
            f"<sru:{packed_as}>{packing}</sru:{packed_as}>"
            f"<sru:recordData>{data if packing == 'xml' else escape(data)}</sru:recordData>"
            f"{f'<sru:recordPosition>{position}</sru:recordPosition>' if position else ''}"
            "</sru:record>"
        )

    def diagnostic(self, diagnostic: Diagnostic) -> str:
        namespace = f"{_OASIS}diagnostic" if self.is_2 else f"{_SRW}diagnostic/"
        language = preferred_language(self.request.request, LANGUAGES) or "en"
        # Some clients fail on an empty <details/>.
        parts = {
            "uri": diagnostic.uri,
            "details": in_language(diagnostic.details, language).strip() or None,
            "message": in_language(diagnostic.message, language),
        }
        content = "".join(leaf(f"diag:{name}", value) for name, value in parts.items())
        return f'<diag:diagnostic xmlns:diag="{namespace}">{content}</diag:diagnostic>'

    def diagnostics(self, diagnostic: Diagnostic) -> str:
        return self.branch("diagnostics", self.diagnostic(diagnostic))

    def document(self, content: str) -> tuple[bytes, str]:
        """The whole reply, and its content type."""
        operation, soap = self.request.operation, self.request.soap
        root = f"sru:{operation if operation in ('searchRetrieve', 'scan') else 'explain'}Response"
        namespace, version = _SRW, self.leaf("version", self.request.version)
        if self.is_2:
            namespace, version = (
                (f"{_OASIS}scan", "") if operation == "scan" else (f"{_OASIS}sruResponse", version)
            )
        body = f'<{root} xmlns:sru="{namespace}">{version}{content}</{root}>'
        media_type = MEDIA_TYPE_2 if self.is_2 and not soap else "text/xml"
        if soap:
            body = (
                f'<soap:Envelope xmlns:soap="{soap}"><soap:Body>{body}</soap:Body></soap:Envelope>'
            )
            media_type = "application/soap+xml" if soap == SOAP_1_2 else media_type
        return (DECLARATION + body).encode(), f"{media_type}; charset=utf-8"

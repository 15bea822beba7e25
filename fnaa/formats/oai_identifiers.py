"""OAI identifiers that several repositories give, and telling those repositories apart."""

import re

DEFAULT_HOSTS = (
    *("localhost", "127.0.0.1"),
    *("ojs.pkp.sfu.ca", "default.must.change", "generic.eprints.org"),
)
"""Software comes with these in its OAI identifiers, and many repositories never change them."""

_HOST = re.compile(r"\s*(?:https?://|oai:)(?:www\.)?([\w.-]+)", re.IGNORECASE)
_AT = " @"


def _host_of(text: str) -> str:
    return found[1].lower() if (found := _HOST.match(text)) else ""


def has_default_host(identifier: str) -> bool:
    return _host_of(identifier) in DEFAULT_HOSTS


def envelope_of(identifier: str, base_url: str) -> str:
    """A default identifier gets the host that the reply came from, if that tells more."""
    host = _host_of(base_url)
    if has_default_host(identifier) and host not in ("", *DEFAULT_HOSTS):
        return f"{identifier}{_AT}{host}"
    return identifier


def identifier_in(envelope: str) -> str:
    return envelope.partition(_AT)[0] if has_default_host(envelope) else envelope


def may_be_one(envelope: str, other: str) -> bool:
    """Only two known hosts tell the same identifier apart."""
    return envelope in (other, identifier_in(other)) or other == identifier_in(envelope)

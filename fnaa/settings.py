"""Settings. Each field is read from the environment variable `FNAA_<FIELD>`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from fnaa.errors import Malformed
from fnaa.messages import Message

_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)


@dataclass(frozen=True)
class Settings:
    data_dir: Path = Path("data")
    database_url: str = ""
    base_url: str = ""
    registry_name: str = "Ficheiro Nacional de Autoridades Arquivísticas"
    max_body_bytes: int = 4_000_000
    max_upload_bytes: int = 200_000_000
    rate_limit: int = 6_000
    rate_limit_exempt: str = "127.0.0.1 ::1"
    trusted_proxies: int = 0
    access_log: bool = True
    contact_email: str = "admin@example.org"
    preservation_url: str = ""
    self_registration: bool = True
    two_stage_review: bool = False
    oidc_issuer: str = ""
    oidc_client_id: str = ""
    oidc_client_secret: str = ""
    smtp_host: str = ""
    smtp_port: int = 25
    smtp_user: str = ""
    smtp_password: str = ""
    smtp_from: str = "fnaa@localhost"
    hide_user_names: bool = False
    body_timeout: int = 30
    harvest_timeout: int = 60
    harvest_page_bytes: int = 50_000_000

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        values: dict[str, Any] = {}
        for field in fields(cls):
            variable = f"FNAA_{field.name.upper()}"
            if text := environment.get(variable, "").strip():
                values[field.name] = _convert(variable, text, field.default)
        base_url = values["base_url"] = values.get("base_url", "").rstrip("/")
        if base_url and not base_url.startswith(("http://", "https://")):
            raise Malformed(
                Message(
                    "FNAA_BASE_URL must start with http:// or https://, not {base_url!r}.",
                    base_url=base_url,
                )
            )
        return cls(**values)


def _convert(variable: str, text: str, default: object) -> object:
    if isinstance(default, bool):
        if text.lower() not in _FLAGS:
            raise Malformed(
                Message(
                    "{variable} must be true or false, not {text!r}.", variable=variable, text=text
                )
            )
        return _FLAGS[text.lower()]
    if isinstance(default, int):
        if not text.isdecimal():
            raise Malformed(
                Message(
                    "{variable} must be a whole number, not {text!r}.", variable=variable, text=text
                )
            )
        return int(text)
    return Path(text).expanduser() if isinstance(default, Path) else text

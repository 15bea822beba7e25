"""Archives name languages with three letters; the web wants two where there are two."""

_SHORT = {
    "por": "pt",
    "eng": "en",
    "fre": "fr",
    "fra": "fr",
    "spa": "es",
    "glg": "gl",
    "cat": "ca",
    "ger": "de",
    "deu": "de",
    "ita": "it",
    "lat": "la",
    "dut": "nl",
    "nld": "nl",
    "ara": "ar",
}


def short_code(code: str | None) -> str | None:
    return code if code in _SHORT.values() else _SHORT.get(code or "")

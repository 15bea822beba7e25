"""AtoM's publication status, which it writes in the language of the export."""

from fnaa.model.words import fold

_PUBLISHED = frozenset(
    map(
        fold,
        (
            *("Published", "Publicado", "Publicat", "Publié", "Pubblicato", "Veröffentlicht"),
            *("Gepubliceerd", "Publicerad", "Útgefið", "Cyhoeddwyd", "Argitaratua", "Közzétett"),
            *("Opublikowano", "Objavljeno", "Објављено", "Објавено", "Δημοσιοποιήθηκε", "نشرت"),
            *("Terpublikasi", "Taqdim etilgan", "Xuất bản", "გამოქვეყნებული", "வெளியிடப்பட்டது"),
            *("ตีพิมพ์", "公表", "출판된", "已发布"),
        ),
    )
)


def is_published(status: str) -> bool:
    """The only other status is Draft, so any other word is taken for that."""
    return fold(status) in _PUBLISHED

"""Records and relationships as our XML."""

from fnaa.formats.xml_text import escape, leaf
from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS


def to_xml(resource: str, document: Document) -> str:
    """One element, with no declaration. The document's own order is kept."""
    parts = [f"<{resource}>"]
    for name, value in document.items():
        if isinstance(value, list):
            parts.append(f"<{name}>")
            for key, entry in enumerate(value):
                parts.append(f"<entry><key>{key}</key>")
                for field, text in entry.items():
                    parts.append(f"<{field}>{escape(text)}</{field}>")
                parts.append("</entry>")
            parts.append(f"</{name}>")
        elif not isinstance(value, dict):
            parts.append(leaf(name, value))
        elif resource == RELATIONSHIPS:
            entries = (
                f"<entry>{leaf('key', k)}{leaf('value', v)}</entry>" for k, v in value.items()
            )
            parts.append(f"<{name}>{''.join(entries)}</{name}>")
        else:
            parts.append(to_xml(name, value))
    parts.append(f"</{resource}>")
    return "".join(parts)

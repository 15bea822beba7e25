"""The marks around words that do not count in filing, such as the article of "O Século"."""

import re
from difflib import SequenceMatcher

from fnaa.model.elements import Entry

BEGIN, END = "\x98", "\x9c"

_ARTICLE = (
    r"(?i:(?:the|an?|os?|as|uma?|el|l[aeo]s?|une?|il|gli|i|der|die|das|eine?|het|de) +|l['’] *)"
)
_SHORT = r"[^\W\d_][^<>\d]{0,14}"
# These mean nothing else, so they are taken out of any text.
_CONTROLS = re.compile(
    r"(?P<begin>\x88|\x1bH|≠NSB≠|ˆ(?=[^ˆ‰]{1,20}‰)|˜(?=[^˜œ]{1,20}œ))|\x89|\x1bI|≠NSE≠"
)
_MISREAD_END = re.compile(f"({BEGIN}[^{BEGIN}{END}‰œ]{{1,20}})[‰œ](?![^{BEGIN}]*{END})")
# These are marks only in a name. Each has the words as its one group.
_TYPED = re.compile(
    rf"^<<({_SHORT})>>(?=.)|<<((?:{_ARTICLE})|[a-z][^<>]{{0,14}}|[A-Z][a-z]{{0,2}})>>"
    rf"|^<({_SHORT})>(?= *\w)|^\{{({_SHORT})\}}(?= *\w)|¬([^¬]{{1,20}})¬|^¬(\w+[ '’])"
    rf"|^({_ARTICLE})[@|*¬](?=\w)"
)
_UNFILED = re.compile(f"{BEGIN}[^{BEGIN}{END}]*{END}|^[^{BEGIN}{END}]*{END}")
_TOKEN = re.compile(r"\w+['’-]?\s*|\W\s*")


def with_standard_controls(text: str) -> str:
    """With `BEGIN` and `END` for the marks of other character sets."""
    if not _CONTROLS.search(text):
        return text
    text = _CONTROLS.sub(lambda found: BEGIN if found["begin"] else END, text)
    return _MISREAD_END.sub(rf"\1{END}", text)


def with_standard_marks(part: str) -> str:
    """A part of a name, with `BEGIN` and `END` for the marks that cataloguers type."""
    return _TYPED.sub(lambda found: BEGIN + found[found.lastindex or 0] + END, part)


def unmarked(text: str) -> str:
    return text.replace(BEGIN, "").replace(END, "")


def name_entry(marked_name: str) -> Entry:
    """The name without its marks, and with `filesAs` if they leave something out."""
    value = unmarked(re.sub(f" ([{BEGIN}{END}]) ", r" \1", marked_name)).strip()
    filed = " ".join(unmarked(_UNFILED.sub("", marked_name)).split())
    filed = re.sub(r" (?=[,.)])|,(?= ?,)", "", filed).strip(" ,")
    is_other = value != marked_name.strip() and filed and filed != " ".join(value.split())
    return {"value": value, "filesAs": filed} if is_other else {"value": value}


def marked(entry: Entry) -> str:
    """A name with marks around the words that its `filesAs` leaves out, if that is all it does."""
    value, filed = (" ".join(entry.get(key, "").split()) for key in ("value", "filesAs"))
    if not filed or filed.lower() == value.lower():
        return value
    if value.lower().endswith(filed.lower()):
        return f"{BEGIN}{value[: -len(filed)]}{END}{value[-len(filed) :]}"
    tokens = _TOKEN.findall(value)
    words, kept = ([t.strip().lower() for t in _TOKEN.findall(text)] for text in (value, filed))
    steps = SequenceMatcher(None, words, kept, autojunk=False).get_opcodes()
    if any(step not in ("equal", "delete") for step, *_ in steps):
        return value
    runs = ((step, "".join(tokens[start:end])) for step, start, end, *_ in steps)
    return "".join(run if step == "equal" else BEGIN + run + END for step, run in runs)

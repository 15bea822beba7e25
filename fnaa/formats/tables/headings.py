"""A name in parts, as one heading: `Herculano, Alexandre`."""

from fnaa.formats.tables import cells
from fnaa.formats.tables.fields import Field, first_value, made, taken
from fnaa.formats.tables.meanings import LAST_RESORT
from fnaa.formats.tables.targets import NAME
from fnaa.model.choices import choice_for
from fnaa.model.words import fold

PARTS = ("surname", "forename")


def join_name(row: list[Field]) -> None:
    """A name column beside only one part is the other part, unless it holds the whole name."""
    parts, names = taken(row, *PARTS), taken(row, NAME)
    suffix = _joined([part for part in parts if part.meaning.type == "suffix"])
    parts = [part for part in parts if part.meaning.type != "suffix"]
    given = sorted((f for f in parts if f.target == "forename"), key=lambda f: f.meaning.type)
    surname, forename = _joined([f for f in parts if f.target == "surname"]), _joined(given)
    has_forename = any(not part.meaning.type for part in given)
    has_both = has_forename and len(given) < len(parts)
    name = next((field for field in names if field.value), made(NAME, ""))
    whole, rank = name.value, 1 if name.meaning.rank >= LAST_RESORT else name.meaning.rank
    if rank == 1 and not has_both:
        rest = _without(whole, forename if has_forename else surname)
        if rest != whole or name.meaning.type != "full":
            whole = ""
            if has_forename:
                surname = rest
            else:
                forename = f"{rest} {forename}".strip()
    heading = ", ".join(filter(None, (surname, forename, suffix * bool(surname or forename))))
    if choice_for("entityType", first_value(row, "entityType")) == "corporateBody":
        heading = f"{forename} {surname}".strip()
    if whole and not (rank and surname and forename):
        heading, whole = whole, heading
    row.insert(0, made(NAME, cells.joined([heading])))
    if any(has_both or field.meaning.type or field.meaning.rank != 1 for field in names):
        # Beside a person's name, that of a company is no other name.
        is_another = rank > 1 and fold(surname) not in fold(whole)
        other = whole * (whole != heading and not is_another)
        row.append(made("otherFormsOfName", cells.joined([other]), "variant"))
        row += [made("generalContext", cells.joined([whole]), name.header)] * is_another
    if surname and forename and all(field.target != "entityType" for field in row):
        row.append(made("entityType", "person"))


def _joined(parts: list[Field]) -> str:
    return " ".join(word for part in parts for word in part.value.split())


def _without(whole: str, part: str) -> str:
    """`Alexandre Herculano` without `Herculano`. A name that is only that part keeps it."""
    words, count = whole.split(), len(part.split())
    if 0 < count < len(words):
        if fold(" ".join(words[-count:])) == fold(part):
            return " ".join(words[:-count]).rstrip(",")
        if fold(" ".join(words[:count])) == fold(part):
            return " ".join(words[count:])
    return whole

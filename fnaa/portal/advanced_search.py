"""The advanced search form, as CQL."""

import re
from collections.abc import Mapping

from fnaa.portal.languages import N_
from fnaa.search.facets import CHOICES

ROWS = range(3)
INDEXES = {
    "name": N_("Any form of the name"),
    "authorizedName": N_("Authorised name"),
    "cql.serverChoice": N_("All text"),
    "history": N_("History"),
    "places": N_("Places"),
    "functionsOccupationsActivities": N_("Functions and occupations"),
    "identifier": N_("Identifier"),
}
RELATIONS = {
    "=": N_("has all the words"),
    "any": N_("has any of the words"),
    "adj": N_("has the phrase"),
    "==": N_("is exactly"),
    "=/phonetic": N_("sounds like"),
    "=/fuzzy": N_("is spelt nearly like"),
}
BOOLEANS = {"and": N_("and"), "or": N_("or"), "not": N_("but not")}
DATES = {
    "within/partial": N_("overlap the period"),
    "within": N_("lie within the period"),
    "encloses": N_("cover the whole period"),
}
FILTERS = {name: CHOICES[name] for name in ("kind", "entityType", "role")}


def _quoted(term: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", term.strip()) + '"'


def as_cql(form: Mapping[str, str]) -> str:
    def chosen(name: str, choices: Mapping[str, str]) -> str:
        return form[name] if form.get(name) in choices else next(iter(choices))

    clauses = []
    for row in ROWS:
        if term := form.get(f"term{row}", "").strip():
            index, boolean = chosen(f"index{row}", INDEXES), chosen(f"boolean{row}", BOOLEANS)
            relation = "=" if index == "identifier" else chosen(f"relation{row}", RELATIONS)
            clauses.append((boolean, f"{index} {relation} {_quoted(term)}"))
    first, last = form.get("from", "").strip(), form.get("to", "").strip()
    if first or last:
        period = f"{first} – {last}".strip()
        clauses.append(("and", f"date {chosen('dates', DATES)} {_quoted(period)}"))
    clauses += [
        ("and", f"{n} = {form[n]}") for n, values in FILTERS.items() if form.get(n) in values
    ]
    if clauses and clauses[0][0] == "not":
        clauses.insert(0, ("and", "cql.allRecords = 1"))
    return " ".join(f"{boolean} {clause}" for boolean, clause in clauses).partition(" ")[2]

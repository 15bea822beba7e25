"""Arbitrary valid records, for property tests."""

from hypothesis import strategies as st

from fnaa.model.elements import Content, Shape
from fnaa.model.kinds import KINDS

characters = st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufffe\uffff")
texts = st.text(characters | st.sampled_from("<>&\"'\r\n\t ]|=;,"), min_size=1, max_size=12).filter(
    str.strip
)
dates = st.sampled_from(["1755-1834", "séc. XVIII", "2007-", "no reinado de D. Dinis", "s.d."])


def _entries(element):
    optional = dict.fromkeys(("language", "script", "type", "uri", "note"), texts)
    is_date = element.content is Content.DATE
    entry = st.fixed_dictionaries(
        {"value": dates if is_date else texts},
        optional=optional | {"dates": dates, "from": st.just("1700-05")},
    )
    return st.lists(entry, min_size=1, max_size=3)


def _value(element):
    if element.shape is Shape.ENTRIES:
        return _entries(element)
    if element.shape is Shape.BLOCK:
        return _some_of(element.children)
    if element.shape is Shape.FLAG:
        return st.booleans()
    return st.sampled_from(element.choices) if element.choices else texts


def _some_of(elements, required=()):
    chosen = st.lists(st.sampled_from(list(elements)), max_size=5, unique=True)
    return chosen.flatmap(
        lambda names: st.fixed_dictionaries({n: _value(elements[n]) for n in (*required, *names)})
    )


records = st.sampled_from(list(KINDS.values())).flatmap(
    lambda kind: st.tuples(st.just(kind), _some_of(kind.elements, ["authorizedFormsOfName"]))
)

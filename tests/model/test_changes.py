from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fnaa.model.changes import differences, merge, with_values


def listed(letters):
    return {"places": [{"value": letter} for letter in letters]} if letters else {}


@pytest.mark.parametrize(
    ("base", "current", "proposed", "merged"),
    [
        ("a", "ab", "ac", "abc"),
        ("", "a", "b", "ab"),
        ("a", "ab", "ab", "ab"),
        ("ab", "Ab", "aB", "AB"),
        ("a", "ab", "A", "Ab"),
        ("abc", "bc", "ab", "b"),
        ("ab", "ba", "abc", "bca"),
        ("a", "A", "Ab", "Ab"),
        ("a", "x", "y", None),
        ("ab", "b", "Ab", None),
        ("abc", "bac", "acb", None),
        ("ab", "a", "b", None),
    ],
)
def test_lists(base, current, proposed, merged):
    result, clashes = merge(listed(base), listed(current), listed(proposed))
    assert (result, len(clashes)) == ((listed(merged), 0) if merged else (listed(current), 1))


lists = st.lists(st.sampled_from("abcde").map(lambda v: {"value": v}), min_size=1, max_size=4)
documents = st.fixed_dictionaries(
    {},
    optional={
        "status": st.sampled_from(["draft", "final", "revised"]),
        "places": lists,
        "history": lists,
        "holdingEntity": st.fixed_dictionaries({}, optional={"buildings": lists}),
    },
)


def facts(document, prefix=""):
    found = Counter()
    for name, value in document.items():
        if isinstance(value, dict):
            found += Counter([(name, "is there")]) + facts(value, f"{name}.")
        else:
            values = [entry["value"] for entry in value] if isinstance(value, list) else [value]
            found.update((prefix + name, one) for one in values)
    return found


@settings(max_examples=1500)
@given(documents, documents, documents)
def test_no_change_is_dropped_without_a_conflict(base, current, proposed):
    merged, clashes = merge(base, current, proposed)
    old, result, sides = facts(base), facts(merged), (facts(current), facts(proposed))
    for fact in old | result | sides[0] | sides[1]:
        if any(fact[0].startswith(clash.element) for clash in clashes):
            continue
        moves = [side[fact] - old[fact] for side in sides]
        assert result[fact] - old[fact] == max(*moves, 0) + min(*moves, 0), fact


@given(documents, documents)
def test_differences_lead_from_one_version_to_the_other(before, after):
    assert with_values(before, ((d.element, d.after) for d in differences(before, after))) == after

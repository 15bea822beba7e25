from hypothesis import given
from hypothesis import strategies as st

from fnaa.model.extents import Total, total_of
from fnaa.model.rolling_up import roll_up


class Members(list):
    def add(self, other):
        self.extend(other)

    def result(self):
        return sorted(self)


def reached(parts, key):
    return {key}.union(*(reached(parts, part) for part in parts[key]))


@given(st.sets(st.tuples(st.integers(0, 8), st.integers(0, 8))), st.permutations(range(9)))
def test_each_record_below_counts_once_however_it_is_reached(pairs, order):
    parts = {key: {b: None for a, b in pairs if a == key < b} for key in order}
    found = roll_up(parts, parts, lambda key: Members([key]))
    assert found == {key: sorted(reached(parts, key)) for key in parts}


def test_a_cycle_ends():
    parts = {1: {2: None}, 2: {3: None}, 3: {1: None}}
    assert roll_up(parts, [1], lambda key: Members([key])).keys() == {1}


@given(st.lists(st.tuples(st.integers(1, 9), st.sampled_from("abcdefghij"))))
def test_extents_added_one_by_one_give_the_same_total(amounts):
    extents, total = [(f"{number} {unit}", 2) for number, unit in amounts], Total()
    for extent in extents:
        total.add(Total([extent]))
    assert total.largest() == total_of(extents)

"""Comparing and merging long values. Each long input here would take hours in quadratic time."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fnaa.model.changes import merge
from fnaa.portal.markup import compared, excerpt, linked


def marked(before, after):
    """What is marked on each side, once the rest has been found to be the same."""
    sides = [re.split("</?(?:del|ins)>", html) for html in compared(before, after)]
    assert ["".join(parts) for parts in sides] == [before, after]
    assert "".join(sides[0][::2]) == "".join(sides[1][::2])
    return [parts[1::2] for parts in sides]


@given(*[st.text("ab .\n", max_size=30)] * 2)
def test_what_is_not_marked_is_equal(before, after):
    marked(before, after)


def test_only_the_words_that_differ_are_marked_and_all_are_escaped():
    assert compared("juiz <b> de fora", "<b> de fora & {0}") == (
        "<del>juiz </del>&lt;b&gt; de fora",
        "&lt;b&gt; de fora<ins> &amp; {0}</ins>",
    )


@pytest.mark.parametrize("separator", [".\n", " "])
@pytest.mark.parametrize("line", ["Em {} foi {}", "Foi {1}"])
def test_long_texts_are_compared_word_by_word(line, separator):
    before, after = (
        separator.join(line.format(n, post) for n in range(5_000)) for post in ("juiz", "vogal")
    )
    assert marked(before, after) == [["juiz"] * 5_000, ["vogal"] * 5_000]


def test_a_long_insertion_among_repeated_words():
    chance = random.Random(1)
    start, end = (" ".join(chance.choices(["rol", "foro", "de"], k=6_000)) for _ in range(2))
    added = "rol de foro " * 1_500
    gone, new = marked(f"A {start} {end} B", f"C {start} {added}{end} D")
    assert (gone, len("".join(new))) == (["A", "B"], len(added) + 2)


def test_a_rare_word_that_moved_does_not_mark_all_the_rest():
    text = "um e outro " * 5_000
    sides = marked(f"Nota {text}", f"{text}Nota ")
    assert [[part.strip() for part in side] for side in sides] == [["Nota"], ["Nota"]]


def test_many_links():
    link = '<a href="http://a.pt/?b&amp;c" rel="nofollow">http://a.pt/?b&amp;c</a>, '
    assert linked("http://a.pt/?b&c, " * 30_000) == link * 30_000


def test_an_excerpt_asks_about_a_repeated_word_once():
    asked = []
    text = "  arroz\n" * 1_000 + "do (Rol) final "
    found = excerpt(["nada", text], lambda word: asked.append(word) or word == "rol")
    assert found.startswith("… ")
    assert found.endswith("arroz\ndo (<mark>Rol</mark>) final ")
    assert asked[:4] == ["nada", "arroz", "do", "rol"]


def places(*values):
    return {"places": [{"value": str(value)} for value in values]}


def test_merging_long_lists_that_each_side_changed_throughout():
    numbers = range(12_000)
    base = places(*numbers)
    ours = places(*(f"our {n}" if n % 4 == 0 else n for n in numbers))
    theirs = places(*(f"their {n}" if n % 4 == 2 else n for n in numbers))
    both = places(*(n if n % 2 else f"{'their' if n % 4 else 'our'} {n}" for n in numbers))
    assert merge(base, ours, theirs) == (both, [])


def test_merging_long_lists_that_both_sides_rewrote():
    base, new = places(*range(12_000)), [f"new {n}" for n in range(12_001)]
    assert merge(base, places(*new), places(*new, "last")) == (places(*new, "last"), [])

import ast
import copy
import pickle
from functools import cache
from string import Formatter

from babel.messages.pofile import read_po

from fnaa import errors
from fnaa.messages import CATALOGUES, Message, catalogue, in_json, in_language
from tests.machine import ROOT


@cache
def calls():
    """Each call in the source, with its place."""
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node)
        for path in sorted((ROOT / "fnaa").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call)
    ]


def marked():
    """Those that rebuild a stored message are left out."""
    return [
        (place, call)
        for place, call in calls()
        if getattr(call.func, "id", "") == "Message" and all(given.arg for given in call.keywords)
    ]


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def test_a_template_is_one_literal_with_just_its_values():
    for place, call in marked():
        assert isinstance(call.args[0], ast.Constant), place
        assert fields(call.args[0].value) == {given.arg for given in call.keywords}, place


def templates():
    return {c.args[0].value: place for place, c in marked()}


def test_no_refusal_or_warning_is_left_unmarked():
    places = {
        n: 0
        for n, one in vars(errors).items()
        if isinstance(one, type) and issubclass(one, errors.Problem)
    }
    places |= {"Refused": 0, "Skipped": 0, "Fault": 1, "Invalid.at": 1}
    unmarked = []
    for place, call in calls():
        name = ast.unparse(call.func)
        is_warning = name.endswith(("warnings.append", ".warn", ".refuse"))
        at = 0 if is_warning else places.get(name)
        if at is not None and len(call.args) > at:
            given = call.args[at]
            if isinstance(given, ast.JoinedStr | ast.BinOp | ast.Constant):
                unmarked.append(place)
    assert unmarked == []


def test_every_message_has_portuguese():
    assert {t: place for t, place in templates().items() if t not in catalogue("pt")} == {}


def test_no_portuguese_is_left_over():
    assert catalogue("pt").keys() - templates().keys() == set()


def test_each_is_translated_once_and_with_the_same_values():
    seen = set()
    for path in CATALOGUES.glob("pt/*.po"):
        with path.open(encoding="utf-8") as file:
            for entry in filter(lambda entry: entry.id, read_po(file, abort_invalid=True)):
                assert entry.id not in seen, (path, entry.id)
                assert fields(entry.string) == fields(entry.id), (path, entry.id)
                seen.add(entry.id)


def test_a_message_is_english_text_that_can_be_said_in_portuguese():
    more = Message("and {count} more", count=2)
    message = Message("{path}: {message}", path="{history}", message=["a", more])
    assert message == "{history}: a, and 2 more"
    for same in (
        message,
        pickle.loads(pickle.dumps(message)),
        copy.deepcopy(message),
        str(ValueError(message)),
        in_json.restored(in_json.kept([message]))[0],
    ):
        assert in_language(same, "pt") == "{history}: a, e mais 2"
    assert in_language("and 2 more", "pt") == "and 2 more"

"""What the parser of CQL says in English, as messages. Those of files are in `causes`."""

import re

from fnaa.messages import Message

_CAUSES = {
    r"Expecting|unexpected character": Message("something else was expected"),
    r"Missing closing paren": Message("a parenthesis is not closed"),
    r"Missing opening paren": Message("a parenthesis is closed that was not opened"),
    r"Missing right side": Message("a term is missing"),
    r"No sort key": Message("a sort key is missing"),
    r"Found symbol": Message("a word or a sign is out of place"),
}


def cause_of(error: object) -> str:
    """A cause that is not known stays in the parser's words."""
    said = str(error)
    return next((cause for words, cause in _CAUSES.items() if re.search(words, said)), said)

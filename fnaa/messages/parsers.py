"""What the parsers of XML, JSON and CQL say in English, as messages."""

import re

from fnaa.messages import Message

_AT = re.compile(r"(.*?)[,:] line (\d+),? column (\d+)(?: \(char \d+\))?", re.DOTALL)
_TAGS = re.compile(r"Opening and ending tag mismatch: (\S+) line (\d+) and (\S+)")
_UNCLOSED = re.compile(r"Premature end of data in tag (\S+) line (\d+)")
_ENTITY = re.compile(r"Entity '(\S+)' not defined")
_PREFIX = re.compile(r"Namespace prefix (\S+) .*is not defined")
_CAUSES = {
    r"unexpected end|Couldn't find end|not finished|not terminated|Unterminated": Message(
        "the text ends too soon"
    ),
    r"Extra content|Extra data|content after document": Message("there is more after its end"),
    r"EntityRef": Message("an & must be written &amp;"),
    r"invalid Char|invalid xmlChar|control character|out of allowed range": Message(
        "there is a control character"
    ),
    r"declaration allowed only": Message("the XML declaration must come first"),
    r"AttValue|attributes construct|value for attribute|Attribute \S+ redefined": Message(
        "an attribute is badly written"
    ),
    r"invalid element name|Start tag expected|expected '>'": Message("a tag is badly written"),
    r"trailing comma": Message("there is a comma too many"),
    r"Expecting|unexpected character|invalid literal": Message("something else was expected"),
    r"Missing closing paren": Message("a parenthesis is not closed"),
    r"Missing opening paren": Message("a parenthesis is closed that was not opened"),
    r"Missing right side": Message("a term is missing"),
    r"No sort key": Message("a sort key is missing"),
    r"Found symbol": Message("a word or a sign is out of place"),
}


def cause_of(said: object) -> str:
    """A cause that is not known stays in the parser's words."""
    if not (found := _AT.fullmatch(str(said))):
        return _cause(str(said))
    return Message(
        "{cause}, line {line}, column {column}",
        cause=_cause(found[1].strip()),
        line=found[2],
        column=found[3],
    )


def _cause(said: str) -> str:
    if found := _TAGS.match(said):
        return Message(
            "<{opened}> of line {line} is closed by </{closed}>",
            opened=found[1],
            line=found[2],
            closed=found[3],
        )
    if found := _UNCLOSED.match(said):
        return Message("the text ends inside <{tag}> of line {line}", tag=found[1], line=found[2])
    if found := _ENTITY.match(said):
        return Message("the entity &{name}; is not defined", name=found[1])
    if found := _PREFIX.match(said):
        return Message("the prefix {name} has no namespace", name=found[1])
    return next((cause for words, cause in _CAUSES.items() if re.search(words, said)), said)

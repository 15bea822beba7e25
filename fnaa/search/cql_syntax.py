"""Parsing CQL with cql-parser, around its faults."""

import logging
import re
import threading
from typing import Any

from cql.lexer import CQLLexer, CQLLexerError
from cql.parser import CQLParser12, CQLParserError

from fnaa.messages import Message
from fnaa.messages.parsers import cause_of
from fnaa.model.validation import UNWRITABLE
from fnaa.search import diagnostics
from fnaa.search.diagnostics import Code, Diagnostic

# It logs every syntax error, which is the client's to know of and not the operator's.
logging.getLogger("cql").setLevel(logging.CRITICAL)

# A parser takes 10 ms to build, and gives wrong trees when threads share it.
_parsers = threading.local()
_building = threading.Lock()

_BACKSLASH = "\x01"
"""Stands for an escaped backslash, which the lexer would take to escape a quote after it."""

_SPACE = re.compile(r"\s")
_QUOTED = re.compile(r'"(?:\\.|[^"\\])*"')


def parse(text: str) -> Any:
    """The root of cql-parser's tree. Take terms from it through `term_of`."""
    if len(text) > diagnostics.QUERY_LENGTH:
        raise Diagnostic(Code.QUERY_TOO_LONG, diagnostics.QUERY_LENGTH)
    if found := UNWRITABLE.search(text):
        raise Diagnostic(
            Code.SYNTAX, Message("control character at position {start}", start=found.start() + 1)
        )
    text = _SPACE.sub(" ", text).replace("\\\\", _BACKSLASH)
    if "(" in text or "\\" in text:
        _check_outside_quotes(_QUOTED.sub("", text))
    try:
        return _parser().parse(text).root
    except CQLLexerError:
        raise Diagnostic(Code.SYNTAX, Message("a quotation mark is not closed")) from None
    except CQLParserError as error:
        if "Found symbol 'LPAREN'" in str(error):
            raise Diagnostic(Code.PARENTHESES, Message("give each term its own index")) from None
        if "EOF" in str(error):
            raise Diagnostic(Code.SYNTAX, Message("the query ends too soon")) from None
        cause = cause_of(error)
        if "parenthesis" in str(error):
            raise Diagnostic(Code.SYNTAX, cause) from None
        advice = Message("{error}; put a term of several words in quotation marks", error=cause)
        raise Diagnostic(Code.SYNTAX, advice) from None


def term_of(clause: Any) -> str:
    return str(clause.term).replace(_BACKSLASH, "\\\\")


def _check_outside_quotes(text: str) -> None:
    if '"' in text:
        raise Diagnostic(Code.SYNTAX, Message("a quotation mark is not closed"))
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth > diagnostics.NESTING:
            raise Diagnostic(
                Code.PARENTHESES,
                Message("nested more than {nesting} deep", nesting=diagnostics.NESTING),
            )


def _parser() -> Any:
    if not hasattr(_parsers, "parser"):
        with _building:
            lexer = CQLLexer()
            lexer.build()
            parser: Any = CQLParser12()
            parser.build(lexer)
        _parsers.parser = parser
    return _parsers.parser

"""The SRU diagnostics that we give, and the limits on a query."""

from enum import Enum

from fnaa.errors import Problem
from fnaa.messages import Message

QUERY_LENGTH = 4_000
CLAUSES = 100
NESTING = 16
WORDS = 200
"""In one query."""
LOOSE_WORDS = 20
"""Distinct words in one query that are fuzzy, phonetic or masked before their end."""
MASKS = 4
"""In one word."""
EXPANSION = 1_000
"""Words that one masked word may stand for."""
SORT_KEYS = 5
PAGE_SIZE = 1_000


class Code(Enum):
    OPERATION = 4, Message("Unsupported operation")
    VERSION = 5, Message("Unsupported version")
    PARAMETER_VALUE = 6, Message("Unsupported parameter value")
    PARAMETER_MISSING = 7, Message("Mandatory parameter not supplied")
    PARAMETER = 8, Message("Unsupported parameter")
    SYNTAX = 10, Message("Query syntax error")
    QUERY_TOO_LONG = 12, Message("Too many characters in query")
    PARENTHESES = 13, Message("Invalid or unsupported use of parentheses")
    CONTEXT_SET = 15, Message("Unsupported context set")
    INDEX = 16, Message("Unsupported index")
    RELATION = 19, Message("Unsupported relation")
    RELATION_MODIFIER = 20, Message("Unsupported relation modifier")
    RELATION_AND_INDEX = 22, Message("Unsupported combination of relation and index")
    TERM_TOO_LONG = 23, Message("Too many characters in term")
    NEEDLESS_ESCAPE = 26, Message("Non special character escaped in term")
    EMPTY_TERM = 27, Message("Empty term unsupported")
    MASK_TOO_WIDE = 29, Message("Masked words too short")
    TOO_MANY_MASKS = 30, Message("Too many masking characters in term")
    ANCHOR_POSITION = 32, Message("Anchoring character in unsupported position")
    TERM_FORMAT = 36, Message("Term in invalid format for index or relation")
    TOO_MANY_CLAUSES = 38, Message("Too many boolean operators in query")
    PROXIMITY = 39, Message("Proximity not supported")
    BOOLEAN_MODIFIER = 46, Message("Unsupported boolean modifier")
    FEATURE = 48, Message("Query feature unsupported")
    RESULT_SETS = 50, Message("Result sets not supported")
    START_OUT_OF_RANGE = 61, Message("First record position out of range")
    SCHEMA = 66, Message("Unknown schema for retrieval")
    NOT_IN_SCHEMA = 67, Message("Record not available in this schema")
    PACKING = 71, Message("Unsupported record packing")
    XPATH = 72, Message("XPath retrieval unsupported")
    SORT_SEQUENCE = 82, Message("Unsupported sort sequence")
    TOO_MANY_SORT_KEYS = 84, Message("Too many sort keys to sort")
    SORT_PATH = 88, Message("Unsupported path for sort")
    SORT_DIRECTION = 90, Message("Unsupported direction")
    SORT_CASE = 91, Message("Unsupported case")
    SORT_MISSING = 92, Message("Unsupported missing value action")
    SORT_TWICE = 96, Message("Sort spec included both in query and protocol: error")
    STYLESHEETS = 110, Message("Stylesheets not supported")
    RESPONSE_POSITION = 120, Message("Response position out of range")
    TOO_MANY_TERMS = 121, Message("Too many terms requested")


class Diagnostic(Problem):
    """SRU gives it with HTTP 200; everywhere else it is a 400."""

    def __init__(self, code: Code, details: object = "") -> None:
        number, self.message = code.value
        self.uri = f"info:srw/diagnostic/1/{number}"
        self.code = code
        self.details = text if len(text := str(details)) <= 300 else text[:300]
        detail = (
            Message("{what}: {details}", what=self.message, details=self.details)
            if self.details
            else self.message
        )
        super().__init__(detail, diagnostic=self.uri)

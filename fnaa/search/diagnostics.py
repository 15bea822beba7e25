"""The SRU diagnostics that we give, and the limits on a query."""

from enum import Enum

from fnaa.errors import Problem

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
    OPERATION = 4, "Unsupported operation"
    VERSION = 5, "Unsupported version"
    PARAMETER_VALUE = 6, "Unsupported parameter value"
    PARAMETER_MISSING = 7, "Mandatory parameter not supplied"
    PARAMETER = 8, "Unsupported parameter"
    SYNTAX = 10, "Query syntax error"
    QUERY_TOO_LONG = 12, "Too many characters in query"
    PARENTHESES = 13, "Invalid or unsupported use of parentheses"
    CONTEXT_SET = 15, "Unsupported context set"
    INDEX = 16, "Unsupported index"
    RELATION = 19, "Unsupported relation"
    RELATION_MODIFIER = 20, "Unsupported relation modifier"
    RELATION_AND_INDEX = 22, "Unsupported combination of relation and index"
    TERM_TOO_LONG = 23, "Too many characters in term"
    NEEDLESS_ESCAPE = 26, "Non special character escaped in term"
    EMPTY_TERM = 27, "Empty term unsupported"
    MASK_TOO_WIDE = 29, "Masked words too short"
    TOO_MANY_MASKS = 30, "Too many masking characters in term"
    ANCHOR_POSITION = 32, "Anchoring character in unsupported position"
    TERM_FORMAT = 36, "Term in invalid format for index or relation"
    TOO_MANY_CLAUSES = 38, "Too many boolean operators in query"
    PROXIMITY = 39, "Proximity not supported"
    BOOLEAN_MODIFIER = 46, "Unsupported boolean modifier"
    FEATURE = 48, "Query feature unsupported"
    RESULT_SETS = 50, "Result sets not supported"
    START_OUT_OF_RANGE = 61, "First record position out of range"
    SCHEMA = 66, "Unknown schema for retrieval"
    NOT_IN_SCHEMA = 67, "Record not available in this schema"
    PACKING = 71, "Unsupported record packing"
    XPATH = 72, "XPath retrieval unsupported"
    SORT_SEQUENCE = 82, "Unsupported sort sequence"
    TOO_MANY_SORT_KEYS = 84, "Too many sort keys to sort"
    SORT_PATH = 88, "Unsupported path for sort"
    SORT_DIRECTION = 90, "Unsupported direction"
    SORT_CASE = 91, "Unsupported case"
    SORT_MISSING = 92, "Unsupported missing value action"
    SORT_TWICE = 96, "Sort spec included both in query and protocol: error"
    STYLESHEETS = 110, "Stylesheets not supported"
    RESPONSE_POSITION = 120, "Response position out of range"
    TOO_MANY_TERMS = 121, "Too many terms requested"


class Diagnostic(Problem):
    """SRU gives it with HTTP 200; everywhere else it is a 400."""

    def __init__(self, code: Code, details: object = "") -> None:
        number, self.message = code.value
        self.uri = f"info:srw/diagnostic/1/{number}"
        self.code = code
        self.details = str(details)[:300]
        detail = f"{self.message}: {self.details}" if self.details else self.message
        super().__init__(detail, diagnostic=self.uri)

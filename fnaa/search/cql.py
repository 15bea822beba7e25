"""A CQL query as a query tree. Whatever is not supported raises its diagnostic."""

import re
from typing import Any

from cql.parser import CQLTriple

from fnaa.messages import Message
from fnaa.search import cql_syntax, diagnostics, indexes
from fnaa.search.clauses import clause_for
from fnaa.search.diagnostics import Code, Diagnostic
from fnaa.search.indexes import CONTEXT_SETS, Index
from fnaa.search.query import AllOf, AnyOf, Clause, Not, Query, SortKey, Words

_Prefixes = dict[str | None, str]
"""The identifiers that a query has assigned to prefixes; None is the default prefix."""

_SIMPLE = re.compile(
    r'(name|nome) ?(==?) ?(?:"([\w ,.*-]{1,200})"|(?!(?i:and|or|not|prox|sortby)$)(\w{1,80}\*?))'
)
_SET_OF_IDENTIFIER = {uri: name for name, uris in CONTEXT_SETS.items() for uri in uris}
_MISSING = {"missingomit": "omit", "missinglow": "low", "missinghigh": "high"}
_UNSUPPORTED_SORTS = {
    "respectcase": Code.SORT_CASE,
    "missingfail": Code.SORT_MISSING,
    "missingvalue": Code.SORT_MISSING,
}


def parse(text: str | None, sort_by: str | None = None) -> Query:
    """No query lists everything. `sort_by` is what would follow `sortBy` in CQL."""
    clause: Clause = AllOf()
    sort: tuple[SortKey, ...] = ()
    if text and (simple := _simple_clause(text)):
        clause = simple
        _check_words(clause)
    elif text and text.strip():
        root = cql_syntax.parse(text)
        _check_size(root)
        clause = _clause(root, {})
        _check_words(clause)
        sort = _sort_keys(root)
    if sort_by and sort_by.strip():
        if sort:
            raise Diagnostic(Code.SORT_TWICE)
        sort = _sort_keys(cql_syntax.parse(f"x sortBy {sort_by.replace(',', ' ')}"))
    return Query(clause, sort)


def _simple_clause(text: str) -> Clause | None:
    """Most queries are one plain clause, for which the parser would cost as much as the search."""
    found = _SIMPLE.fullmatch(text)
    if found and (index := indexes.find(None, found[1])):
        return clause_for(index, found[2], set(), found[3] or found[4])
    return None


def scan_clause(text: str) -> tuple[Index, str, str]:
    """The index to scan, the relation, and the term to start from."""
    root = cql_syntax.parse(text)
    if isinstance(root, CQLTriple) or root.sortSpecs:
        raise Diagnostic(Code.SYNTAX, Message("a scan takes one clause"))
    index, relation, modifiers, term = _parts(root, _assigned(root, {}))
    for modifier in sorted(modifiers):
        raise Diagnostic(Code.RELATION_MODIFIER, modifier)
    return index, relation, term


def _check_size(root: Any) -> None:
    pending, clauses = [root], 0
    while pending:
        node = pending.pop()
        if isinstance(node, CQLTriple):
            pending += [node.left, node.right]
        elif (clauses := clauses + 1) > diagnostics.CLAUSES:
            raise Diagnostic(Code.TOO_MANY_CLAUSES, diagnostics.CLAUSES - 1)


def _check_words(clause: Clause, depth: int = 0) -> int:
    """Count the words and values, and check how deep mixed booleans nest without parentheses."""
    if isinstance(clause, Not):
        return _check_words(clause.part, depth)
    if isinstance(clause, AllOf | AnyOf):
        if len(clause.parts) > 1 and (depth := depth + 1) > diagnostics.NESTING + 1:
            raise Diagnostic(
                Code.PARENTHESES,
                Message("nested more than {nesting} deep", nesting=diagnostics.NESTING),
            )
        count = sum(_check_words(part, depth) for part in clause.parts)
    else:
        count = len(clause.words) if isinstance(clause, Words) else 1
    if count > diagnostics.WORDS:
        raise Diagnostic(
            Code.TERM_TOO_LONG,
            Message("more than {words} words in the query", words=diagnostics.WORDS),
        )
    return count


def _assigned(node: Any, outer: _Prefixes) -> _Prefixes:
    # The parser lists a node's own assignments innermost first.
    return outer | {
        (p.prefix.lower() if p.prefix else None): p.uri for p in reversed(node.prefixes)
    }


def _clause(node: Any, outer: _Prefixes) -> Clause:
    prefixes = _assigned(node, outer) if node.prefixes else outer
    if not isinstance(node, CQLTriple):
        return clause_for(*_parts(node, prefixes))
    operator = node.operator.value.lower()
    if operator == "prox":
        raise Diagnostic(Code.PROXIMITY)
    for modifier in node.operator.modifiers or ():
        raise Diagnostic(Code.BOOLEAN_MODIFIER, modifier.name)
    left, right = _clause(node.left, prefixes), _clause(node.right, prefixes)
    if operator == "or":
        return AnyOf((*left.parts, right) if isinstance(left, AnyOf) else (left, right))
    right = Not(right) if operator == "not" else right
    return AllOf((*left.parts, right) if isinstance(left, AllOf) else (left, right))


def _parts(node: Any, prefixes: _Prefixes) -> tuple[Index, str, set[str], str]:
    """A search clause's index, relation, modifiers and term."""
    term = cql_syntax.term_of(node)
    if node.index is None:
        return indexes.ALL_TEXT, "=", set(), term
    index = _index(node.index, prefixes, Code.INDEX)
    relation = _name_in("cql", node.relation.comparitor, prefixes, Code.RELATION)
    modifiers = set()
    for modifier in node.relation.modifiers or ():
        if modifier.value is not None:
            raise Diagnostic(
                Code.RELATION_MODIFIER, Message("{modifier} with a value", modifier=modifier.name)
            )
        modifiers.add(_name_in("cql", modifier.name, prefixes, Code.RELATION_MODIFIER))
    return index, relation, modifiers, term


def _context_set(prefix: str | None, prefixes: _Prefixes) -> str | None:
    prefix = prefix.lower() if prefix else None
    if prefix in prefixes:
        return _SET_OF_IDENTIFIER.get(prefixes[prefix].rstrip("/"), prefixes[prefix])
    return "cql" if prefix == "srw" else prefix


def _index(name: Any, prefixes: _Prefixes, unknown: Code) -> Index:
    context_set = _context_set(name.prefix, prefixes)
    if context_set is not None and context_set not in CONTEXT_SETS:
        raise Diagnostic(Code.CONTEXT_SET, context_set)
    if name.basename.lower() == "resultsetid":
        raise Diagnostic(Code.RESULT_SETS)
    if not (index := indexes.find(context_set, name.basename)):
        raise Diagnostic(unknown, name)
    return index


def _name_in(context_set: str, name: Any, prefixes: _Prefixes, unknown: Code) -> str:
    if name.prefix and _context_set(name.prefix, prefixes) != context_set:
        raise Diagnostic(unknown, name)
    return str(name.basename).lower()


def _sort_keys(root: Any) -> tuple[SortKey, ...]:
    if len(root.sortSpecs) > diagnostics.SORT_KEYS:
        raise Diagnostic(Code.TOO_MANY_SORT_KEYS, diagnostics.SORT_KEYS)
    return tuple(_sort_key(spec, _assigned(root, {})) for spec in root.sortSpecs)


def _sort_key(spec: Any, prefixes: _Prefixes) -> SortKey:
    field = str(spec.index).lower()
    if field not in ("relevance", "created"):
        field = _index(spec.index, prefixes, Code.SORT_PATH).sorts_by
    if not field:
        raise Diagnostic(Code.SORT_PATH, spec.index)
    key = SortKey(field)
    for modifier in spec.modifiers or ():
        name = _name_in("sort", modifier.name, prefixes, Code.SORT_SEQUENCE)
        if name in ("ascending", "descending"):
            key = key._replace(descending=name == "descending")
        elif name in _MISSING:
            key = key._replace(missing=_MISSING[name])
        elif name not in ("ignorecase", "ignoreaccents"):
            raise Diagnostic(_UNSUPPORTED_SORTS.get(name, Code.SORT_SEQUENCE), modifier.name)
    return key

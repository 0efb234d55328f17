"""Turns Parsimonious's parse tree of an expression into syntax nodes."""

from __future__ import annotations

from typing import Any

from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.parsing.literals import CONSTANTS, number_value, string_value
from lsp2py.syntax.source import Source, SourceError

Parsed = Any  # A Parsimonious node.

_PUNCTUATION = frozenset(
    {"semicolon", "comma", "colon", "question", "equals", "dot", "key_separator"}
    | {"catch_keyword", "from_keyword", "while_keyword"}
    | {f"{side}_{shape}" for side in ("open", "close") for shape in ("paren", "bracket", "brace")}
)
_RANGE = 5
_PRECEDENCE = {
    operator: level
    for level, operators in enumerate(["||", "&&", "== !=", "< <= > >= is", ".. ...", "+ -"], 1)
    for operator in operators.split()
} | {"*": 7, "/": 7, "%": 7}


def parts(parsed: Parsed) -> list[Parsed]:
    """The nearest named nodes below `parsed`, less the punctuation."""
    found = []
    for child in parsed.children:
        if not (name := child.expr.name):
            if child.children:
                found += parts(child)
        elif name not in _PUNCTUATION:
            found.append(child)
    return found


def token(parsed: Parsed) -> str:
    return str(parsed.text.rstrip())


def span(parsed: Parsed) -> tuple[int, int]:
    """The offsets of `parsed`, without the blanks that its last token took."""
    end = parsed.end
    while parsed.full_text[end - 1].isspace():
        end -= 1
    return parsed.start, end


class ExpressionBuilder:
    """One method per rule of the grammar, named `_` plus the rule's name."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def build(self, parsed: Parsed) -> Any:
        return getattr(self, "_" + parsed.expr.name)(parsed)

    def build_parts(self, parsed: Parsed) -> tuple[Any, ...]:
        return tuple([self.build(part) for part in parts(parsed)])

    def _only_part(self, parsed: Parsed) -> Any:
        return self.build(parts(parsed)[0])

    _primary = _group = _lambda_body = _only_part
    _parameters = _arguments = build_parts

    def _operand(self, parsed: Parsed) -> Any:
        (built,) = parsed.children
        if isinstance(built, SourceError):
            raise built
        return built

    def _expression(self, parsed: Parsed) -> Any:
        return self.build(parsed.children[0])

    _raw_operand = _expression

    def _lone(self, parsed: Parsed) -> lsp.Expression:
        is_number = parsed.full_text[parsed.start].isdigit()
        return self._number(parsed) if is_number else self._name(parsed)

    _plain = _lone

    def _formula(self, parsed: Parsed) -> lsp.Expression:
        first, rest, ternary = parsed.children
        operands: list[lsp.Expression] = [self._operand(first)]
        operators = []
        for pair in rest.children:
            operators.append(pair.children[0])
            operands.append(self._operand(pair.children[1]))
        branches = self.build_parts(ternary) if ternary.children else ()
        if not operators and not branches:
            return operands[0]
        split = _loose_range(operators, bool(branches))
        if split is None:
            return self._combine(operands, operators, branches)
        low = self._combine(operands[: split + 1], operators[:split], ())
        high = self._combine(operands[split + 1 :], operators[split + 1 :], branches)
        return _binary(token(operators[split]), low, high)

    def _combine(
        self, operands: list[lsp.Expression], operators: list[Parsed], branches: tuple[Any, ...]
    ) -> lsp.Expression:
        values = operands[:1]
        waiting: list[str] = []

        def reduce() -> None:
            right = values.pop()
            values[-1] = _binary(waiting.pop(), values[-1], right)

        for parsed, operand in zip(operators, operands[1:], strict=True):
            level = _PRECEDENCE[operator := token(parsed)]
            while waiting and _PRECEDENCE[waiting[-1]] >= level:
                if level == _RANGE == _PRECEDENCE[waiting[-1]]:
                    raise self.source.error(parsed.start, "syntax error: ranges cannot be chained")
                reduce()
            waiting.append(operator)
            values.append(operand)
        while waiting:
            reduce()
        if not branches:
            return values[0]
        return lsp.Ternary(values[0].start, branches[1].end, values[0], *branches)

    def _compound(self, parsed: Parsed) -> lsp.Expression:
        prefixes, rest = parsed.children
        primary, *suffixes = parts(rest)
        value: lsp.Expression = self.build(primary)
        if suffixes:
            value = self._apply_suffixes(primary.start, value, suffixes)
        for prefix in reversed(prefixes.children):
            value = lsp.Unary(prefix.start, span(parsed)[1], token(prefix), value)
        return value

    def _apply_suffixes(
        self, start: int, value: lsp.Expression, suffixes: list[Parsed]
    ) -> lsp.Expression:
        brackets: list[lsp.Bracket] = []
        for suffix in suffixes:
            step, end = self.build(suffix), span(suffix)[1]
            if isinstance(step, lsp.Bracket):
                brackets.append(step)
                continue
            if isinstance(step, tuple):
                value = lsp.Call(start, end, value, tuple(brackets), step)
            elif isinstance(step, lsp.Field):
                value = lsp.Member(start, end, self._indexed(start, value, brackets), step.name)
            else:
                value = lsp.Index(start, end, self._indexed(start, value, brackets), step)
            brackets = []
        return self._indexed(start, value, brackets)

    def _indexed(
        self, start: int, value: lsp.Expression, brackets: list[lsp.Bracket]
    ) -> lsp.Expression:
        """Where no call follows, `m[0..2]` has a range as its key."""
        for bracket in brackets:
            if bracket.value:
                message = "syntax error: expected '(' and the arguments after an iterator"
                raise self.source.error(brackets[-1].end, message)
            value = lsp.Index(start, bracket.end, value, bracket.iterable)
        return value

    def _bracket(self, parsed: Parsed) -> lsp.Bracket | lsp.Expression:
        """An iterator, or just the key when the brackets index."""
        found = parts(parsed)
        names = self.build_parts(found.pop(0)) if found[0].expr.name == "loop_variables" else ()
        iterable: lsp.Expression = self.build(found[0])
        if not names and len(found) > 1:
            raise self.source.error(
                found[1].start, "syntax error: a filter needs a variable: [i in range : filter]"
            )
        if not names and not (isinstance(iterable, lsp.Range) and _has_operator(found[0])):
            return iterable
        key, value = (None, None, *names)[-2:]
        condition = self.build(found[1]) if len(found) > 1 else None
        return lsp.Bracket(*span(parsed), key, value, iterable, condition)

    def _member(self, parsed: Parsed) -> lsp.Field:
        return lsp.Field(*span(parsed), token(parts(parsed)[0]))

    def _name(self, parsed: Parsed) -> lsp.Name:
        name = token(parsed)
        return lsp.Name(parsed.start, parsed.start + len(name), name)

    def _dotted_name(self, parsed: Parsed) -> lsp.Expression:
        first, *words = parts(parsed)
        value: lsp.Expression = self._name(first)
        for word in words:
            value = lsp.Member(parsed.start, span(word)[1], value, token(word))
        return value

    def _constant(self, parsed: Parsed) -> lsp.Literal:
        return lsp.Literal(*span(parsed), CONSTANTS[token(parsed)], token(parsed))

    def _number(self, parsed: Parsed) -> lsp.Literal:
        text = token(parsed)
        return lsp.Literal(*span(parsed), number_value(self.source, parsed.start, text), text)

    def _string(self, parsed: Parsed) -> lsp.Literal:
        text = token(parsed)
        return lsp.Literal(*span(parsed), string_value(self.source, parsed.start, text), text)

    def _bare_key(self, parsed: Parsed) -> lsp.Literal:
        return lsp.Literal(*span(parsed), token(parsed), token(parsed))

    def _new(self, parsed: Parsed) -> lsp.New:
        return lsp.New(*span(parsed), *self.build_parts(parsed))

    def _lambda(self, parsed: Parsed) -> lsp.Lambda:
        parameters, body = self.build_parts(parsed)
        names = parameters if isinstance(parameters, tuple) else (parameters,)
        return lsp.Lambda(*span(parsed), names, body)

    _function = _lambda

    def _map(self, parsed: Parsed) -> lsp.MapLiteral:
        return lsp.MapLiteral(*span(parsed), self.build_parts(parsed))

    def _entry(self, parsed: Parsed) -> lsp.Entry:
        *key, value = self.build_parts(parsed)
        return lsp.Entry(*span(parsed), key[0] if key else None, value)


def _has_operator(expression: Parsed) -> bool:
    """Whether a formula has a binary operator outside any parentheses."""
    return bool(expression.children[0].children[1].children)


def _binary(operator: str, left: lsp.Expression, right: lsp.Expression) -> lsp.Expression:
    if _PRECEDENCE[operator] == _RANGE:
        return lsp.Range(left.start, right.end, left, right, inclusive=operator == "..")
    return lsp.Binary(left.start, right.end, operator, left, right)


def _loose_range(operators: list[Parsed], has_ternary: bool) -> int | None:
    """The place of a range operator that binds loosest, as all did up to version 11.5.

    Read today's way, `0..c ? 4 : 8` would test a range, which can only fail.
    """
    loose = [(at, token(op)) for at, op in enumerate(operators) if _PRECEDENCE[token(op)] <= _RANGE]
    if not loose or _PRECEDENCE[loose[0][1]] != _RANGE:
        return None
    if len(loose) == 1:
        return loose[0][0] if has_ternary else None
    return None if loose[1][1] in ("is", "..", "...") else loose[0][0]

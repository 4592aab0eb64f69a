"""Parsing an expression to its tree, by recursive descent. Side by side means times, so `3pi/2` is 3·π/2."""

from collections.abc import Callable, Collection
from dataclasses import replace

from animate import limits
from animate.errors import InputError
from animate.parsing.arithmetic import ARGUMENTS, CONSTANTS, FUNCTIONS
from animate.parsing.spelling import plain_signs, refuse_decimal_comma, refuse_lookalikes, shown, unknown
from animate.parsing.tokens import Token, Vocabulary, tokenize
from animate.parsing.tree import Call, Constant, Node, Numeral, Operation, Variable

_BRACKETS = {"(": ")", "{": "}", "[": "]"}
_REMEDIES = {
    "|": "Write abs(x) for the size of x, or abs(x)^2 for Fractint's |x|.",
    "=": "Write only the right-hand side.",
    "√": "Write sqrt(2).",
    "$": "Leave out the dollar signs.",
    ",": "Write one number here, with a point as its decimal mark.",
}


def _binary(left: Node, sign: str, right: Node) -> Node:
    return Operation(left, ((sign, right),), column=left.column)


_SHORTHANDS: dict[str, tuple[int, Callable[..., Node]]] = {
    "pow": (2, lambda base, exponent: _binary(base, "^", exponent)),
    "mod": (2, lambda x, modulus: _binary(x, "%", modulus)),
    "sqr": (1, lambda x: _binary(x, "^", Numeral("2"))),
    "radians": (1, lambda x: _binary(x, "*", Constant("deg"))),
    "complex": (2, lambda x, y: _binary(x, "+", _binary(y, "*", Constant("i")))),
}
"""Other languages' functions that are operations here, each with its number of arguments."""


def parse(text: str, variables: Collection[str] = ("t",), functions: Collection[str] = FUNCTIONS) -> Node:
    """The tree of `text`, which may use the constants and the names given. A fault names its column."""
    limits.check_count(len(text), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
    refuse_lookalikes(text)
    refuse_decimal_comma(plain_signs(text))
    parser = _Parser(text, variables, functions)
    tree = parser.sum()
    parser.expect("")
    return tree


def vocabulary(variables: Collection[str], functions: Collection[str] = FUNCTIONS) -> Vocabulary:
    """Every name that `parse` takes, given these."""
    return Vocabulary(variables, (*functions, *_SHORTHANDS))


def _is_name_or_bracket(token: Token) -> bool:
    return token.kind not in ("numeral", "sign") or token.text == "("


class _Parser:
    def __init__(self, text: str, variables: Collection[str], functions: Collection[str]) -> None:
        self.text, self.variables, self.functions = text, variables, functions
        end = Token("sign", "", len(text), len(text))
        self.tokens = [*tokenize(text, vocabulary(variables, functions)), end]
        self.position = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def previous(self) -> Token:
        return self.tokens[self.position - 1]

    def take(self) -> Token:
        self.position += 1
        return self.previous

    def expect(self, wanted: str) -> None:
        if self.next.text != wanted:
            raise self.unexpected(f"Add the missing {wanted}." if not self.next.text else "")
        self.take()

    def unexpected(self, remedy: str = "") -> InputError:
        token = self.next
        written = self.text[token.start : token.end]
        fault = f"has an unexpected {shown(written)} at column {token.column}" if written else "ends too soon"
        if not written and self.previous.text == "%":
            remedy = "Write a share as a number: 50% is 0.5."
        elif token.kind == "numeral":
            remedy = remedy or "Put an operator before it, or a comma between the two numbers of a point."
        remedy = remedy or _REMEDIES.get(written, 'Write a number, or an expression such as "3pi/2".')
        return InputError(f"{shown(self.text)} {fault}", remedy)

    def unsure(self, what: str, examples: str) -> InputError:
        fault = f"in {shown(self.text)} it is unsure {what}, at column {self.next.column}"
        return InputError(fault, f"Add brackets, as in {examples}.")

    def factor_follows(self) -> bool:
        """Whether the next token starts a factor with no `*` before it."""
        if self.next.kind == "numeral":
            # `i 2pi` is a product. `1 000`, `1e 5t` and `π2` are more likely slips.
            before, after = self.previous, self.tokens[self.position + 1]
            return before.kind != "numeral" and before.text != "e" and _is_name_or_bracket(after)
        return _is_name_or_bracket(self.next)

    def sum(self) -> Node:
        first, rest = self.product(), []
        while self.next.text in ("+", "-"):
            rest.append((self.take().text, self.product()))
        return Operation(first, tuple(rest), column=first.column) if rest else first

    def product(self) -> Node:
        first = self.signed()
        rest: list[tuple[str, Node]] = []
        while (implicit := self.factor_follows()) or self.next.text in ("*", "/", "%"):
            if implicit and self.next.text != "deg" and rest and rest[-1][0] == "/":
                raise self.unsure("what the / divides by", "1/(2pi) or (1/2)pi")
            rest.append(("*" if implicit else self.take().text, self.signed()))
        return Operation(first, tuple(rest), column=first.column) if rest else first

    def signed(self) -> Node:
        self.depth += 1
        limits.check_count(self.depth, limits.EXPRESSION_DEPTH, "levels in an expression", "Simplify it.")
        if self.next.text in ("+", "-"):
            sign = self.take()
            tree = _binary(Numeral("0", column=sign.column), sign.text, self.signed())
        else:
            tree = self.power()
        self.depth -= 1
        return tree

    def power(self) -> Node:
        base = self.atom()
        if self.next.text != "^":
            return base
        self.take()
        exponent = self.signed()
        has_numeral = "numeral" in (self.previous.kind, self.next.kind)
        # In a map, `a^2 z` is a term of a polynomial, and the space ends the exponent.
        spaced = self.next.start > self.previous.end and not isinstance(base, Constant)
        has_numeral &= not ("z" in self.variables and spaced and self.next.kind != "numeral")
        if self.next.joined or (has_numeral and self.next.text != "(" and self.factor_follows()):
            raise self.unsure("where the exponent ends", "e^(2t) or (e^2)t")
        return _binary(base, "^", exponent)

    def atom(self) -> Node:
        token = self.next
        if token.kind == "sign" and token.text not in ("(", "{"):
            raise self.unexpected()
        self.take()
        match token.kind:
            case "numeral":
                return Numeral(token.text, column=token.column)
            case "constant":
                return Constant(token.text, column=token.column)
            case "variable":
                return Variable(token.text, column=token.column)
            case "function":
                return self.call(token)
            case "unknown":
                error = unknown(token.text, [*self.variables, *CONSTANTS, *self.functions], "name")
                raise InputError(
                    f"{error.fault} at column {token.column} of {shown(self.text)}", error.remedy
                )
        inner = self.sum()
        self.expect(_BRACKETS[token.text])
        return inner

    def call(self, function: Token) -> Node:
        name = function.text
        if self.next.text not in _BRACKETS:
            raise self.unexpected(f"Put the argument in brackets, as in {name}(x).")
        closing = _BRACKETS[self.take().text]
        arguments = [self.sum()]
        while self.next.text == ",":
            self.take()
            arguments.append(self.sum())
        self.expect(closing)
        if name == "log" and len(arguments) == 2:  # Python puts the base last, and Mathematica first.
            fault = f"in {shown(self.text)} it is unsure which is the base, at column {function.column}"
            raise InputError(fault, "Write log(x)/log(base).")
        count, expand = (1, None) if name in self.functions else _SHORTHANDS[name]
        fewest, most = ARGUMENTS.get(name, (count, count))
        if not fewest <= len(arguments) <= most:
            fault = (
                f"{shown(self.text)} gives {name} the wrong number of arguments at column {function.column}"
            )
            raise InputError(fault, f"Give it {most}." if len(arguments) > most else f"Give it {fewest}.")
        tree = expand(*arguments) if expand else Call(name, tuple(arguments))
        return replace(tree, column=function.column)

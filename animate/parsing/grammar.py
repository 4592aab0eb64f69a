"""Parsing an expression to its tree, by recursive descent. Side by side means times, so `3pi/2` is 3·π/2."""

from collections.abc import Callable, Collection
from dataclasses import replace

from animate import limits
from animate.errors import InputError
from animate.parsing.arithmetic import ARGUMENTS, CONSTANTS, FUNCTIONS
from animate.parsing.printed import image_of_z, names_a_step
from animate.parsing.spelling import plain_signs, refuse_decimal_comma, refuse_lookalikes, shown, unknown
from animate.parsing.tokens import CONJUGATE, Token, Vocabulary, tokenize
from animate.parsing.tree import Call, Constant, Node, Numeral, Operation, Variable

_BRACKETS = {"(": ")", "{": "}", "[": "]"}
_REMEDIES = {
    "|": "Close each | with another, or write abs(x).",
    "=": "Write only the right-hand side.",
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
    """Return the tree of `text`, which may use the constants and these names. A fault names its column."""
    limits.check_count(len(text), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
    refuse_lookalikes(text)
    refuse_decimal_comma(plain_signs(text))
    parser = _Parser(text, variables, functions)
    try:
        tree = parser.sum()
        parser.expect("")
    except InputError:
        if parser.is_map and names_a_step(image_of_z(plain_signs(text), variables)):
            fault = f"{shown(text)} uses a z of another step than the latest"
            raise InputError(fault, "Write a map of the latest z alone: z_{n+1} = z_n^2 + c.") from None
        raise
    return tree


def vocabulary(variables: Collection[str], functions: Collection[str] = FUNCTIONS) -> Vocabulary:
    """Return every name that `parse` takes, given these."""
    macros = ("frac", "bar") if "conj" in functions else ()
    return Vocabulary(variables, (*functions, *_SHORTHANDS, *macros))


def _is_name_or_bracket(token: Token) -> bool:
    return token.kind not in ("numeral", "sign") or token.text in ("(", "[")


class _Parser:
    def __init__(self, text: str, variables: Collection[str], functions: Collection[str]) -> None:
        self.text, self.variables, self.functions = text, variables, functions
        end = Token("sign", "", len(text), len(text))
        words = vocabulary(variables, functions)
        self.tokens, self.is_map = [*tokenize(text, words), end], words.is_of_a_map
        self.position = self.depth = 0
        self.closing = ""
        """The sign that ends the innermost brackets or bars."""
        self.after_bars: list[Token] = []
        """The token that follows each pair of bars so far."""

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
        """Say whether the next token starts a factor with no `*` before it."""
        if self.next.kind == "numeral":
            # `i 2pi` is a product. `1 000`, `1e 5t` and `π2` are more likely slips.
            before, after = self.previous, self.tokens[self.position + 1]
            return before.kind != "numeral" and before.text != "e" and _is_name_or_bracket(after)
        return _is_name_or_bracket(self.next) or (self.next.text == "|" and self.closing != "|")

    def could_close(self) -> bool:
        """Say whether the next bar could close one that seemed closed, as the third of `|2|z|-1|` could."""
        signed = self.tokens[self.position + 1].text in ("+", "-")
        return any(signed or each.kind == "numeral" or _is_name_or_bracket(each) for each in self.after_bars)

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
            if implicit and self.next.text == "|" and self.could_close():
                raise self.unsure("which bars belong together", "|2(|z|) - 1|, or write abs(z)")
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
        if self.next.text == CONJUGATE and "conj" in self.functions:
            self.take()
            base = Call("conj", (base,), column=base.column)
        if self.next.text != "^":
            return base
        self.take()
        exponent = self.signed()
        has_numeral = "numeral" in (self.previous.kind, self.next.kind)
        # In a map, `a^2 z` is a term of a polynomial, and the space ends the exponent.
        spaced = self.next.start > self.previous.end and not isinstance(base, Constant)
        has_numeral &= not (self.is_map and spaced and self.next.kind != "numeral")
        if self.next.joined or (has_numeral and self.next.text not in ("(", "[") and self.factor_follows()):
            raise self.unsure("where the exponent ends", "e^(2t) or (e^2)t")
        return _binary(base, "^", exponent)

    def atom(self) -> Node:
        token = self.next
        if token.kind == "sign" and token.text not in (*_BRACKETS, "|"):
            raise self.unexpected()
        self.take()
        match token.kind:
            case "numeral":
                return Numeral(token.text, column=token.column)
            case "constant":
                return Constant(token.text, column=token.column)
            case "variable":
                return Variable(token.text, column=token.column)
            case "function" if token.text == "frac":
                return _binary(self.group(), "/", self.group())
            case "function" if token.text == "bar":
                return Call("conj", (self.group(),), column=token.column)
            case "function" if self.is_map and self.next.text == "^":
                return self.raised_call(token)
            case "function":
                return self.call(token)
            case "unknown":
                error = unknown(token.text, [*self.variables, *CONSTANTS, *self.functions], "name")
                raise InputError(
                    f"{error.fault} at column {token.column} of {shown(self.text)}", error.remedy
                )
        [inner] = self.enclosed(token.text)
        if token.text != "|":
            return inner
        self.after_bars.append(self.next)
        return Call("abs", (inner,), column=token.column)

    def enclosed(self, opening: str, listed: bool = False) -> list[Node]:
        """Read what follows a bracket or a bar, up to its partner. If `listed`, commas may divide it."""
        outer, self.closing = self.closing, _BRACKETS.get(opening, opening)
        parts = [self.sum()]
        while listed and self.next.text == ",":
            self.take()
            parts.append(self.sum())
        self.expect(self.closing)
        self.closing = outer
        return parts

    def group(self) -> Node:
        """Read an argument as TeX takes it: one letter, or anything in brackets."""
        if self.next.kind in ("numeral", "function"):
            raise self.unexpected("Put it in braces, as in \\frac{1}{z}.")
        return self.atom()

    def raised_call(self, function: Token) -> Node:
        """Read a power of a function's value, written as in `sin^2(z)`."""
        self.take()
        if (
            self.next.kind != "function"
            and self.next.text != "-"
            and isinstance(exponent := self.atom(), Numeral)
        ):
            return _binary(self.call(function), "^", exponent)
        fault = f"in {shown(self.text)} it is unsure what is raised, at column {function.column}"
        raise InputError(fault, "Write asin(z) for the inverse, or sin(z)^-1 for the reciprocal.")

    def bare_argument(self, name: str) -> Node:
        """Read the argument of `sin z`, if it is sure where that ends. In `sin 2z` it is not."""
        error = self.unexpected(f"Put the argument in brackets, as in {name}(x).")
        if not self.is_map or self.next.kind == "function" or self.next.text in ("", "+", "-"):
            raise error
        argument = self.atom()
        if self.next.text in ("^", "/", CONJUGATE) or (
            self.factor_follows() and self.next.kind != "function"
        ):
            raise error
        return argument

    def call(self, function: Token) -> Node:
        name = function.text
        if self.next.text in _BRACKETS:
            arguments = self.enclosed(self.take().text, listed=True)
        else:
            arguments = [self.bare_argument(name)]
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

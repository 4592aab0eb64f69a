import mpmath
import numpy as np
import pytest

from animate import InputError
from animate.parsing.arithmetic import CONSTANTS, FUNCTIONS, Arithmetic, arbitrary_precision
from animate.parsing.expression import NeedsTime, evaluate, free_names, parse
from animate.parsing.tree import Call, Constant, Numeral, Operation, Variable, variables_in

ARRAYS = Arithmetic(float, CONSTANTS, {"abs": np.abs, "re": np.real, "im": np.imag, "cos": np.cos})
Z, C = np.array([0.3 - 0.4j, -1.1 + 0.2j]), np.array([0.1j, -0.7])


def test_a_tree_keeps_digits_and_columns():
    tree = parse("0.10 + sin(pi t)")
    product = Operation(Constant("pi"), (("*", Variable("t")),))
    assert tree == Operation(Numeral("0.10"), (("+", Call("sin", (product,))),))
    call = tree.rest[0][1]
    assert (tree.column, call.column, call.arguments[0].rest[0][1].column) == (1, 8, 15)


def test_spacing_and_spelling_make_no_other_tree():
    assert len({parse("2pi t^2"), parse("  2 * π*(T ** 2)"), parse("2πt²")}) == 1
    assert parse("1+" * 499 + "1") in {parse("1+" * 499 + "1")}
    assert parse("t + 1") != parse("t - 1")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("c z (1 - z)", C * Z * (1 - Z)),
        ("cz(1 - z)", C * Z * (1 - Z)),
        ("z^w + k/z^2 + c", Z**2.5 + 0.01 / Z**2 + C),
        ("(abs(re(z)) + i abs(im(z)))^2 + c", (abs(Z.real) + 1j * abs(Z.imag)) ** 2 + C),
        ("c cos(z)", C * np.cos(Z)),
        ("sqr(z) + real(c) + K", Z**2 + C.real + 7),
        ("z^(2d-1)", Z**5),
    ],
)
def test_a_map_has_its_own_names_and_numbers(text, value):
    values = {"z": Z, "c": C, "w": 2.5, "k": 0.01, "K": 7, "d": 3}
    tree = parse(text, values, ARRAYS.functions)
    assert ARRAYS.compute(tree, values) == pytest.approx(value, rel=1e-14)
    assert {"z"} <= variables_in(tree) < set(values)


@pytest.mark.parametrize(
    ("text", "column"),
    [("z^2 + q", 7), ("z + * c", 5), ("\u200bπ z )", 6), ("z + sin(z, c)", 5), ("1/2z", 4), ("z^2c", 4)],
)
def test_a_fault_names_its_column(text, column):
    with pytest.raises(InputError, match=rf"column {column}\b"):
        parse(text, ("z", "c"))


def test_a_centre_keeps_300_digits():
    real, imaginary = "0.74" + "3" * 297 + "7", "0.13" + "1" * 297 + "9"
    centre = evaluate(f"-{real}+{imaginary}i", arithmetic=arbitrary_precision(320))
    assert (mpmath.nstr(-centre.real, 300), mpmath.nstr(centre.imag, 300)) == (real, imaginary)
    assert mpmath.mp.dps == 15


def test_arbitrary_precision_agrees_with_floats_and_goes_further():
    precise = arbitrary_precision(100)
    arguments = {"atan2": "0.3, -2", "hypot": "1, 2, 3", "min": "2, 1", "max": "1, 2", "clamp": "3, 0, 1"}
    calls = [f"{name}({arguments.get(name, '0.6')})" for name in FUNCTIONS]
    for text in [*CONSTANTS, *calls, "cbrt(-8)", "round(2.5)", "-7 % 3"]:
        assert complex(evaluate(text, arithmetic=precise)) == pytest.approx(evaluate(text), rel=1e-15)
    assert abs(evaluate("exp(180deg i) + 0.1*10", arithmetic=precise)) < 1e-99


def test_further_names():
    assert evaluate("Birth + 1", names={"birth": 6.0}) == 7
    assert evaluate("2tau + max", names={"tau": 1.0, "max": 3.0}) == 5
    with pytest.raises(InputError, match="Did you mean 'birth'"):
        evaluate("brith + 1", names={"birth": 6.0})
    with pytest.raises(NeedsTime):
        evaluate("birth + t", names={"birth": 6.0})


def test_free_names():
    assert free_names("max(birth, Fin) + 2pi t - birth + 1e3") == ("birth", "Fin", "t")
    assert free_names("TAU + pi", ["tau"]) == ("tau",)

import cmath
import math

import pytest

from ifsrender.notation.expressions import ExpressionError, evaluate


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/3", 1 / 3),
        ("1e8", 1e8),
        ("-.5", -0.5),
        ("010", 10),
        ("010 + 1_000", 1010),
        ("sqrt(3)/2", math.sqrt(3) / 2),
        ("2^-30", 2**-30),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("1 + 2*3^2", 19),
        ("0.985**3", 0.985**3),
        ("phi^2 - phi", 1),
        ("log(e)", 1),
        ("deg(pi)", 180),
        ("cos(rad(60))", 0.5),
        ("atan2(1, -1)", 0.75 * math.pi),
        ("7 % 4", 3),
        ("−1/2", -0.5),
        ("1+2i", 1 + 2j),
        ("sqrt(-4)", 2j),
        ("exp(i*pi/5)", cmath.rect(1, math.pi / 5)),
        ("abs(3+4i)", 5),
        ("lambda * 2", 0.5),
    ],
)
def test_value(text, value):
    assert evaluate(text, {"lambda": 0.25}) == pytest.approx(value)


def test_a_result_that_is_real_up_to_rounding_is_a_float():
    assert repr(evaluate("exp(i*pi)", {})) == "-1.0"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/0", "divides by zero"),
        ("9^9^9^9", "too large"),
        ("floor(9)^floor(9)^floor(9)^floor(9)", "too large"),
        ("nan", "not finite"),
        ("1e308*10", "not finite"),
        ("log(0)", "has no value"),
        ("sin(1, 2)", "has no value"),
        ("0,5", "decimal point"),
        ("2pi", "2*pi"),
        ("16:9", "cannot read"),
        ("", "cannot read"),
        ("sqr(2)", "did you mean 'sqrt'"),
        ("pie", "did you mean 'pi'"),
        ("true", "not a number"),
        ("1+" * 600 + "1", "longer than"),
        ("__import__('os')", "cannot read"),
        ("pi.real", "cannot read"),
        ("open(1)", "not a function"),
        ("max(*pi)", "cannot read"),
    ],
)
def test_refusal(text, cause):
    with pytest.raises(ExpressionError) as caught:
        evaluate(text, {})
    assert cause in str(caught.value)

import pickle

import pytest

from zseq import GF, QQ, Equation, InputError, ParseError, Zmod, solve, solve_system


def fibonacci(m, count=40):
    terms = [0, 1]
    while len(terms) < count:
        terms.append((terms[-1] + terms[-2]) % m)
    return terms


@pytest.mark.parametrize(
    ("right", "m"),
    [
        ("= (a(n-1) + a(n-2)) mod 1000", 1000),
        ("= a(n-1) + a(n-2) (mod 4)", 4),
        ("≡ a(n-1) + a(n-2) (mod 7)", 7),
        (r"\equiv a(n-1) + a(n-2) \pmod{12}", 12),
        ("= (a(n-1) + a(n-2)) % 2^4", 16),
        ("= (a(n-1) + a(n-2)) mod 10^2+7", 107),
        ("= Mod[a(n-1) + a(n-2), 9]", 9),
        ("= mod(a(n-1) + a(n-2), 9)", 9),
        ("= a(n-1) + a(n-2) mod 10", 10),
        ("= a(n-1) + a(n-2) for n >= 2, modulo 10", 10),
        ("= (a(n-1) + a(n-2)) mod 6 if n = 1 (mod 2), (a(n-2) + a(n-1)) mod 6 otherwise", 6),
        ("= (a(n-1) + b(n-1)) mod 11, b(n) = a(n-1) mod 11", 11),
    ],
)
def test_spellings_agree_with_a_loop_and_read_back(right, m):
    equation = Equation(f"a(n) {right}; a(0) = 0, a(1) = 1")
    x = equation.solve()
    assert x[0:40] == fibonacci(m) == pickle.loads(pickle.dumps(x))[0:40]
    assert x.field is QQ and type(x[9]) is type(QQ(1))
    assert Equation(str(equation)) == equation


def test_jumps_both_ways():
    x = solve("x(n+1) = (25214903917x(n) + 11) % 2^48, x(0) = 42")
    assert x[1] == 1059025964525
    assert (25214903917 * x[-(10**18)] + 11) % 2**48 == x[1 - 10**18]


def test_given_values_stand_as_given():
    assert solve("a(n) = 3a(n-1) mod 1000, a(0) = 1234")[0:3] == [1234, 702, 106]
    with pytest.raises(InputError, match="whole numbers"):
        solve("a(n) = 3a(n-1) mod 7", ["1/2"])


def test_a_system_by_name():
    solved = solve_system("a(n) = a(n-1) + b(n-1), b(n) = a(n-1) (mod 10)", {"a": [0], "b": [1]})
    assert solved["a"][0:40] == solved["b"][1:41] == fibonacci(10)


def test_the_field_must_agree():
    assert solve("a(n) = 3a(n-1) mod 10, a(0) = 1", field=Zmod(10))[3] == Zmod(10)(7)
    with pytest.raises(ParseError, match="does not agree"):
        Equation("a(n) = 3a(n-1) mod 10", field=GF(5))


@pytest.mark.parametrize("question", [Equation.recurrence, Equation.dimension, Equation.basis])
def test_remainders_are_not_a_space(question):
    with pytest.raises(InputError, match="Pass field="):
        question(Equation("a(n) = 3a(n-1) mod 7"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = a(n-1) mod 7 + a(n-2)", "where this modulus ends"),
        ("a(n) = a(n-1) + a(n-2) % 7", "not linear"),
        ("a(n) = a(n-1) mod n", "varies"),
        ("a(n) = a(n-1) mod 1", "at least 2"),
        ("a(n) = (a(n-1)/2) mod 7", "fraction"),
        ("a(n) = b(n-1) mod 7, b(n) = a(n-1) mod 5", "different moduli"),
        ("a(n) = b(n-1) mod 7, b(n) = 2a(n-1)", "only some"),
        ("(mod 7) a(n) = a(n-1)", "follows its equation"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ParseError, match=cause):
        Equation(text)

"""Linear recurrences indexed by all of ℤ, solved exactly and lazily.

zseq implements Greg Muller's *Linear recurrences indexed by ℤ*. The names in `__all__` are its whole public
interface; the submodules are private.

>>> fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
>>> print(*fib[-5:6])
5 -3 2 -1 1 0 1 1 2 3 5
"""

import typing as _typing
from importlib import import_module as _import_module

from zseq.errors import (
    BrokenPromiseError,
    InconsistentError,
    InputError,
    LimitError,
    NoFormulaError,
    NotARecurrenceError,
    ParseError,
    UndecidableError,
    UndefinedProductError,
    UndefinedTermError,
    UnderdeterminedError,
    ZseqError,
)
from zseq.fields.finite import GF
from zseq.fields.modular import Zmod
from zseq.fields.protocols import Field, Rational, Residue
from zseq.fields.rationals import QQ
from zseq.fields.sympy_domains.converters import install_converters as _install_converters
from zseq.juggling.history import History
from zseq.juggling.shape import Shape
from zseq.lazy.matrix import ZMatrix
from zseq.lazy.vector import ZVector
from zseq.limits import limits
from zseq.progress import progress
from zseq.recurrence.recurrence import Recurrence
from zseq.render.svg import Picture
from zseq.render.views import View

#: The upper layers are imported when one of their names is first used.
_HOMES = {
    "plain": "zseq.fields.plain",
    "Symbolic": "zseq.fields.symbolic.field",
    "SymbolicTerm": "zseq.fields.symbolic.term",
    "Equation": "zseq.equations.equation",
    "solve": "zseq.equations.equation",
    "solve_system": "zseq.equations.systems.by_name",
    "series": "zseq.equations.series.public",
    "asymptotics": "zseq.formulas.asymptotics.public",
    "closed_form": "zseq.formulas.closed.closed_form",
    "differential_equation": "zseq.formulas.generating.differential_equation",
    "generating_function": "zseq.formulas.generating.generating_function",
    "equation_of": "zseq.formulas.deriving",
    "equal": "zseq.formulas.equality",
    "guess": "zseq.formulas.guessing.public",
    "Period": "zseq.formulas.periods.public",
    "period": "zseq.formulas.periods.public",
    "least_quasiperiod": "zseq.formulas.periods.quasi",
    "Verdict": "zseq.formulas.proofs.proving",
    "prove": "zseq.formulas.proofs.proving",
    "dual": "zseq.spaces.duality",
    "quasiperiod": "zseq.spaces.duality",
    "Frieze": "zseq.spaces.frieze",
    "Subspace": "zseq.spaces.subspace",
    "left_twist": "zseq.spaces.twists",
    "right_twist": "zseq.spaces.twists",
}

if _typing.TYPE_CHECKING:
    from zseq.equations.equation import Equation, solve
    from zseq.equations.series.public import series
    from zseq.equations.systems.by_name import solve_system
    from zseq.fields.plain import plain
    from zseq.fields.symbolic.field import Symbolic
    from zseq.fields.symbolic.term import SymbolicTerm
    from zseq.formulas.asymptotics.public import asymptotics
    from zseq.formulas.closed.closed_form import closed_form
    from zseq.formulas.deriving import equation_of
    from zseq.formulas.equality import equal
    from zseq.formulas.generating.differential_equation import differential_equation
    from zseq.formulas.generating.generating_function import generating_function
    from zseq.formulas.guessing.public import guess
    from zseq.formulas.periods.public import Period, period
    from zseq.formulas.periods.quasi import least_quasiperiod
    from zseq.formulas.proofs.proving import Verdict, prove
    from zseq.spaces.duality import dual, quasiperiod
    from zseq.spaces.frieze import Frieze
    from zseq.spaces.subspace import Subspace
    from zseq.spaces.twists import left_twist, right_twist
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'zseq' has no attribute {name!r}")
        return globals().setdefault(name, getattr(_import_module(_HOMES[name]), name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})


_install_converters()

__version__ = "0.1.0"

__all__ = [
    "GF",
    "QQ",
    "BrokenPromiseError",
    "Equation",
    "Field",
    "Frieze",
    "History",
    "InconsistentError",
    "InputError",
    "LimitError",
    "NoFormulaError",
    "NotARecurrenceError",
    "ParseError",
    "Period",
    "Picture",
    "Rational",
    "Recurrence",
    "Residue",
    "Shape",
    "Subspace",
    "Symbolic",
    "SymbolicTerm",
    "UndecidableError",
    "UndefinedProductError",
    "UndefinedTermError",
    "UnderdeterminedError",
    "Verdict",
    "View",
    "ZMatrix",
    "ZVector",
    "Zmod",
    "ZseqError",
    "asymptotics",
    "closed_form",
    "differential_equation",
    "dual",
    "equal",
    "equation_of",
    "generating_function",
    "guess",
    "least_quasiperiod",
    "left_twist",
    "limits",
    "period",
    "plain",
    "progress",
    "prove",
    "quasiperiod",
    "right_twist",
    "series",
    "solve",
    "solve_system",
]

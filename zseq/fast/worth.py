"""How many terms a jump must pass over to repay a long rule, where a plain step is cheap however long the rule is.

The costs are counted in plain steps. A distance that may not be walked repays any jump.
"""

from __future__ import annotations

from zseq.fast import thresholds
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.limits import current

#: On long numbers, a product costs up to this many times more for each lag than it does on residues.
_LONG_PRODUCT = 16


def power_cost(field: BaseField[E], order: int) -> int:
    """Of a jump along a constant rule. Each coefficient of its power is as long as the far term."""
    return thresholds.JUMP_PER_LAG * order * (1 if field.finite else min(order, _LONG_PRODUCT))


def relation_cost(field: BaseField[E], order: int) -> int:
    """Of finding the first relation among states of this size."""
    return thresholds.JUMP_PER_LAG * (order**2 // 16 + order**3 // (8000 if field.finite else 200))


def splitting_cost(order: int, degree: int) -> int:
    """Of a jump along a rule with polynomial coefficients, which multiplies dense matrices."""
    return thresholds.JUMP_PER_LAG * order**3 * degree // 8


def repays(distance: int, cost: int) -> bool:
    return distance > min(cost, current().max_steps // 2)

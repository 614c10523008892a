"""The one walk that expands a formula. The caller says what each name stands for, and what is known is worked out."""

from collections.abc import Iterator

from estribo.compiler.ir.terms import ALWAYS, NEVER, Arm, Cases, Junction, Refusal, Resolve, Term
from estribo.compiler.ir.types import ANY
from estribo.formula.simplify import Write, simplified
from estribo.grammar import limits

NO_VALUE = Refusal("not_covered", "", type=ANY)
MOST_PARTS = limits.FORMULA_SIZE // 10  # a larger formula is not put in for its name


def expand(term: Term, resolve: Resolve, *, write: Write | None = None, spreads_refusals: bool = False) -> Term:
    """A formula with its names put in, and what is then known worked out.

    `resolve` gives what stands in the place of a term, already expanded, or None to go on into its operands.
    Arithmetic on numbers is worked out only with `write`, which words the result. With `spreads_refusals`, a term
    that needs a refused value has no value itself.
    """

    def expanded(part: Term) -> Term:
        if known := resolve(part):
            return known
        if isinstance(part, Cases):
            return simplified(part.with_arms(tuple(reachable(part))))
        part = part.map(expanded)
        if spreads_refusals and any(isinstance(operand, Refusal) for operand in part.operands):
            if not isinstance(part, Junction):
                return NO_VALUE
            part = part.map(lambda operand: NEVER if isinstance(operand, Refusal) else operand)
        return simplified(part, write)

    def reachable(cases: Cases) -> Iterator[Arm]:
        """The arms that can apply, expanded. The value of any other is never looked at."""
        for condition, value in cases.arms:
            test = expanded(condition)
            if spreads_refusals and isinstance(test, Refusal):
                yield Arm(ALWAYS, NO_VALUE)
                return
            if test != NEVER:
                yield Arm(test, expanded(value))
            if test.is_always:
                return

    return expanded(term)

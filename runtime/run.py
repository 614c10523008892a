"""One design under one code. Nothing is worked out until it is asked for, and then once for all the rows that ask."""

from estribo.compiler.design.model import Model
from estribo.runtime import evaluation
from estribo.runtime.quantity_column import Column
from estribo.runtime.run_state import RunState
from estribo.runtime.scenario import Scenario


class Run(RunState[Column]):
    """Joins the state of a run to its base scenario, and to the evaluation that fills its columns."""

    def __init__(self, model: Model) -> None:
        super().__init__(model, evaluation.fill)
        self.base = Scenario(self)

    def column(self, kind: str, key: str) -> Column:
        return self.base.column(kind, key)

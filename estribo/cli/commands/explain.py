from typing import Annotated

import typer

from estribo.api.explanation import SCREEN_LINES, SHARED_SCREEN_LINES
from estribo.cli.commands import Codes, File, is_elsewhere, on_each_axis, opened, progress, say


def command(
    file: File,
    path: Annotated[str, typer.Argument(help="Such as P16.As_req.", show_default=False)],
    depth: Annotated[int | None, typer.Option(min=0, help="Show this many levels, in place of about a screen.")] = None,
    code: Codes = None,
) -> None:
    """Trace a value: its formula, the numbers put in, the result and the clause."""
    results = opened(file, code)
    wanted = [(result, each) for result in results.values() for each in on_each_axis(result, path)]
    lines = SCREEN_LINES if len(wanted) == 1 else SHARED_SCREEN_LINES
    traces = []
    for result, each in wanted:
        with progress(result):
            if is_elsewhere(each, result, results):
                trace: object = result.absent(each).reason
            else:
                trace = result.explanation(each, depth=depth, most_lines=lines)
        traces.append(f"{result.code}\n{trace}")
    say("\n\n".join(traces))

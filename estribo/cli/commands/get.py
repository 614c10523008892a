from typing import Annotated

import typer

from estribo.api.value import Value
from estribo.cli.commands import Codes, File, Json, is_elsewhere, on_each_axis, opened, progress, say, say_json
from estribo.grammar.diagnostics import Faults
from estribo.output.numbers import aligned


def command(
    file: File,
    paths: Annotated[list[str], typer.Argument(help="Such as P16.As_req or P16.L.M_tot.x.", show_default=False)],
    code: Codes = None,
    json: Json = False,
) -> None:
    """Print just these values."""
    faults = Faults()
    found: dict[str, list[Value]] = {}
    results = opened(file, code)
    for name, result in results.items():
        found[name] = []
        for path in paths:
            with faults.caught(), progress(result):
                found[name] += [
                    result.absent(each) if is_elsewhere(each, result, results) else result[each]
                    for each in on_each_axis(result, path)
                ]
    faults.raise_any()
    if json:
        say_json({name: {value.path: value._json() for value in values} for name, values in found.items()})
        return
    rows = [
        [name, value.path, line, value.reason or value.governed_by or ""]
        for name, values in found.items()
        for value in values
        for line in value._lines()
    ]
    if len(found) == 1:  # the code goes without saying
        rows = [row[1:] for row in rows]
    say(aligned(rows))

import json as json_module
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from estribo.api.result import Result
from estribo.cli.commands import JSON_FORMAT, Codes, File, Json, opened, say, warn
from estribo.grammar.diagnostics import EstriboError, Faults, printable

if TYPE_CHECKING:
    from estribo.sweep.varied_inputs import Input

_OMEGAS = "0 to 1 step 0.1"


def command(
    file: File,
    paths: Annotated[
        list[str] | None,
        typer.Argument(help="Results or elements to follow. By default, those in which inputs stand, or else all."),
    ] = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar='"NAME = VALUES"', help="An input to vary. Several make a grid.")
    ] = None,
    least: Annotated[
        str | None, typer.Option(metavar='"NAME = VALUES"', help="Find the least value at which the elements pass.")
    ] = None,
    chart: Annotated[
        str | None, typer.Option(metavar="ELEMENT", help="Draw the nu-mu-omega chart of a section or column.")
    ] = None,
    omega: Annotated[
        str | None, typer.Option(metavar="VALUES", help=f"The chart's curves. [default: {_OMEGAS}]")
    ] = None,
    nu: Annotated[str | None, typer.Option(metavar="VALUES", help="Chart mu.x against mu.y, at each of these.")] = None,
    axis: Annotated[str | None, typer.Option(metavar="x|y", help="The chart's axis of bending. [default: x]")] = None,
    on: Annotated[list[str] | None, typer.Option(metavar="PATH", help="The same as a path. May be repeated.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the table: .csv, .tsv or .xlsx.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the plot: .png, .svg or .pdf.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="Local processes. By default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster. Needs the extra `cluster`.")
    ] = None,
    code: Codes = None,
    json: Json = False,
) -> None:
    """Vary inputs and show where the governing clause changes; find the least value that passes; draw design charts.

    With no options, it lists the inputs of the file. NAME is an input or a `let`, at the top of the file (fck), in a
    block (P16.hy, P16.L.N, B.V0) or in a row of a table of forces (P1.Story1.ULS1.N). VALUES are a range or a list; a
    unit that is written once holds for all:

    \b
      20 to 40 cm step 5 cm     20 to 40 cm in 11 points     20 to 40 cm  (21 points)
      25, 30, 40 MPa            curvature, stiffness

    \b
    One input, to a table and a plot:
      estribo sweep columns.est --vary "P16.hy = 20 to 50 cm step 2 cm" -o hy.csv --plot hy.png
    A grid, and chosen results:
      estribo sweep columns.est P16.As_req P16.L.M2.x --vary "P16.le = 2 to 6 m" --vary "fck = 30, 50 MPa"
    The least value that passes, on a step; or to three figures, for each value of another input:
      estribo sweep columns.est --least "P16.hy = 14 to 40 cm step 1 cm"
      estribo sweep columns.est --least "P16.hy = 14 to 40 cm" --vary "fck = 25, 35, 50 MPa"
    Design charts, about one axis or about both:
      estribo sweep columns.est --chart P16 --axis y --omega "0 to 1.5 step 0.25" --plot chart.svg
      estribo sweep columns.est --chart P16 --nu "0.4, 0.8" --plot biaxial.png -o biaxial.csv
    On a cluster:
      estribo sweep columns.est --vary "P16.L.N = 100 to 3000 kN step 1 kN" --scheduler tcp://HOST:8786 -o N.csv

    --least tries every value of its range, and says if a greater one does not pass. With a NAME alone it searches from
    a quarter of the file's value to four times it. A sweep has at most 100,000 points for each code. If it is
    interrupted, the same command goes on from its finished chunks.

    The exit status is 0 even if points fail; it is 1 if --least finds no value, or a chart is not covered.
    """
    from estribo.output.spreadsheets import form_of
    from estribo.sweep import plot_style
    from estribo.sweep.varied_inputs import read_inputs

    asked = [*(paths or ()), *(on or ())]
    if output and not plot and output.suffix.lower() in plot_style.FORMS:
        output, plot = None, output
    if not (vary or least or chart or asked or output or plot or omega or nu or axis or scheduler):
        from estribo.cli.text import sweep_inputs

        results = opened(file, code)
        listing = {"format": JSON_FORMAT, "inputs": sweep_inputs.as_json(results)}
        say(json_module.dumps(listing, indent=1, allow_nan=False) if json else sweep_inputs.as_text(results, file))
        return
    if not (vary or least or chart):
        mend = (
            'write --vary "fck = 20 to 50 MPa step 5 MPa", --least or --chart; with no options, the inputs are listed'
        )
        raise EstriboError.at(None, "there is nothing to sweep", mend)
    if chart:
        _refuse({"--least": least, "a path": asked, "--scheduler": scheduler}, "does not go with --chart")
        if not (output or plot or json):
            raise EstriboError.at(None, "a chart needs a file to go to", "add --plot chart.png or -o chart.csv")
    else:
        _refuse({"--omega": omega, "--nu": nu, "--axis": axis}, "needs --chart")
    if scheduler:
        _refuse({"--jobs": jobs}, "does not go with --scheduler")
    for path, check in ((output, form_of), (plot, plot_style.check_name)):
        if path:
            check(path)
            if not path.parent.is_dir():
                raise EstriboError.at(None, f"cannot write {path}: there is no such folder", "make it first")
    results = opened(file, code)
    inputs, out = read_inputs(least, vary or [], results), _Outputs(results, output, plot, json)
    if chart:
        raise typer.Exit(not _charts(results, chart, inputs, omega or _OMEGAS, nu, axis, out))
    raise typer.Exit(not _sweep(results, inputs, asked, bool(least), jobs, scheduler, out))


def _refuse(options: dict[str, Any], cause: str) -> None:
    for name, value in options.items():
        if value:
            raise EstriboError.at(None, f"{name} {cause}", "leave it out, or see `estribo sweep --help`")


def _tell(text: str) -> None:
    warn(printable(text))


class _Outputs:
    def __init__(self, results: dict[str, Result], table: Path | None, plot: Path | None, json: bool) -> None:
        self.files = next(iter(results.values())).document.files
        self.table, self.plot, self.json = table, plot, json
        self.faults = Faults()  # a file that cannot be written hides no result

    def finish(self, headings: list[str], rows: list[list[Any]], text: list[str], **more: Any) -> None:
        from estribo.output.spreadsheets import csv_text, write_table

        is_plotted = not self.faults.found
        written = []
        if self.table:
            with self.faults.caught():
                write_table(self.table, headings, rows, self.files, "Sweep")
                written.append(self.table)
            if not written:
                text = [csv_text(headings, rows), *text]
        if self.plot and is_plotted:
            written.append(self.plot)
        if self.json:
            answer = {"format": JSON_FORMAT, "rows": [dict(zip(headings, row, strict=True)) for row in rows], **more}
            say(json_module.dumps(answer, indent=1, allow_nan=False))
        else:
            say("\n".join([*text, *(f"wrote {path}" for path in written)]))
        self.faults.raise_any()


def _sweep(
    results: dict[str, Result],
    inputs: list["Input"],
    asked: list[str],
    is_search: bool,
    jobs: int | None,
    scheduler: str | None,
    out: _Outputs,
) -> bool:
    from estribo.sweep import least_passing, plots, workers
    from estribo.sweep import table as sweep_table
    from estribo.sweep.plan import make_plan
    from estribo.sweep.run import Sweep

    plan = make_plan(results, inputs, asked, is_search)
    for note in plan.notes:
        _tell(note)
    if out.plot and not (is_search and len(inputs) > 1):
        plots.check_plot(plan)
    if scheduler:
        runner = partial(workers.on_cluster, address=scheduler, tell=_tell)
    else:
        runner = partial(workers.on_cores, jobs=jobs)
    sweep = Sweep(plan, runner, _tell)
    try:
        sweep.run()
        found = least_passing.search(sweep) if is_search else []
    except KeyboardInterrupt:
        kept = "the same command goes on from there" if sweep.store.is_writable else "the cache folder cannot keep them"
        _tell(f"interrupted after {len(sweep.found)} points; {kept}")
        raise
    series = sweep.series()
    for each in sweep.idle_inputs():
        _tell(f"note: no result changes with {each.path}")
    with out.faults.caught():
        if out.plot and is_search and len(inputs) > 1:
            plots.plot_least(out.plot, plan, found)
        elif out.plot:
            plots.plot_sweep(out.plot, plan, series, found)
    if is_search:
        out.finish(*sweep_table.least_table(plan, found), list(sweep_table.least_lines(plan, found)))
    else:
        shown = [] if out.table or out.json else [sweep_table.shown_table(plan, series), ""]
        changes = [sweep_table.change_json(plan, change) for change in sweep_table.all_changes(plan, series)]
        out.finish(*sweep_table.table(plan, series), [*shown, *sweep_table.change_lines(plan, series)], changes=changes)
    sweep.store.clear()
    return all(each.value is not None for each in found)


def _charts(
    results: dict[str, Result],
    path: str,
    inputs: list["Input"],
    omega: str,
    nu: str | None,
    axis: str | None,
    out: _Outputs,
) -> bool:
    from estribo.sweep import chart_plots, design_charts, names
    from estribo.sweep.ranges import pure_numbers

    if nu:
        _refuse({"--axis": axis}, "does not go with --nu")
    if axis not in (None, "x", "y"):
        raise EstriboError.at(None, f"there is no axis `{axis}`", "write --axis x or --axis y")
    quantities = next(iter(results.values())).model.code.quantities
    omegas = sorted(pure_numbers("--omega", omega, quantities[names.OMEGA]))
    nus: list[Any] = pure_numbers("--nu", nu, quantities[names.NU]) if nu else [None]
    made = design_charts.make_charts(results, path, inputs, omegas, axis or "x", nus)
    refused = [chart for chart in made if chart.refusal]
    for chart in refused:
        _tell(f"{', '.join([chart.code, *chart_plots.conditions(chart, inputs)])}: no chart; {chart.refusal}")
    if len(refused) < len(made):
        if out.plot:
            with out.faults.caught():
                chart_plots.plot_charts(out.plot, out.files, path, made, inputs, omegas, axis or "x")
        drawn = [chart for chart in made if not chart.refusal]
        if len({chart.layout for chart in drawn}) == 1:
            layouts = [f"{path}: {drawn[0].layout}"]
        else:
            layouts = list(dict.fromkeys(f"{path}, {chart.code}: {chart.layout}" for chart in drawn))
        out.finish(*design_charts.chart_table(made, inputs), layouts)
    return not refused

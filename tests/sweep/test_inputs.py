"""Which inputs a sweep can reach, and what it says where there is no answer."""

import json
import shlex

import pytest
from matplotlib.figure import Figure

from estribo import EstriboError
from estribo.api.open_design import open_design
from estribo.cli.text import sweep_inputs
from estribo.grammar.source import Source
from estribo.sweep import checkpoints, least_passing, plan, plots
from estribo.sweep import table as sweep_table
from estribo.sweep.run import Sweep
from estribo.sweep.varied_inputs import read_inputs
from support.designs import NBR, ROOT, result, run_cli

MATERIALS = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 3 m\n"
SIDES = "hx = 45 cm; hy = 25 cm; nx = 4; ny = 2"
COLUMN = MATERIALS + f"column P {{ {SIDES}; load L {{ N = 2000 kN; M_top.x = 60 kN.m }} }}\n"
FORCES = "column,storey,load,N (kN),M_top.x (kN.m)\nP,1,A,1800,30\nP,1,B,{N},{M}\nP,2,B,900,50\nQ,1,B,700,20\n"
STACKS = MATERIALS + f'forces "forces.csv"\ncolumn P {{ {SIDES} }}\ncolumn Q {{ {SIDES} }}\n'


@pytest.fixture(autouse=True)
def _in_a_folder_with_forces(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "sweeps_folder", lambda: tmp_path / "sweeps")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "forces.csv").write_text(FORCES.format(N=1500, M=40))


def planned(text, *vary, paths=(), search=None, code=NBR):
    results = open_design(Source("design.est", text), code)
    return plan.make_plan(results, read_inputs(search, vary, results), paths, bool(search))


def swept(*arguments, **options):
    sweep = Sweep(planned(*arguments, **options))
    sweep.run()
    return sweep


def values(sweep):
    return [[entry.value for entry in row] for row in sweep.found.values()]


def test_one_row_of_a_table_gives_what_an_edited_table_does(tmp_path):
    paths = ["P.1.As_req", "P.1.A.N", "P.2.B.N", "Q.1.B.N"]
    sweep = swept(STACKS, "P.1.B.N = 1000, 2300 kN", "P.1.B.M_top.x = 10, 120 kN.m", paths=paths)
    assert len({row[0] for row in values(sweep)}) == 4
    for (_, (N, M)), (steel, _, *others) in sweep.found.items():
        (tmp_path / "forces.csv").write_text(FORCES.format(N=N, M=M))
        assert steel.value == pytest.approx(result(STACKS)["P.1.As_req"].value, rel=1e-5)
        assert [entry.value for entry in others] == [1800, 900, 700]


def test_a_written_load_beside_the_rows_of_a_table():
    text = STACKS + "under NBR6118 { column P { storey 2 { load W { N = 5 kN } } } }"
    assert values(swept(text, "P.2.W.N = 10, 20 kN", paths=["P.2.W.N", "P.2.B.N"])) == [[10, 900], [20, 900]]


def test_a_row_takes_only_what_belongs_to_a_load():
    with pytest.raises(EstriboError, match="does not belong to a load"):
        planned(STACKS, "P.1.B.fck = 20, 30 MPa")


@pytest.mark.parametrize(("fact", "found", "note"), [("", 10, "replaces"), ("N = 5 kN", 1500, "does not replace")])
def test_the_rows_of_a_table_count_as_facts_further_in(fact, found, note):
    sweep = swept(STACKS + fact, "N = 10 kN", paths=["P.1.B.N"])
    assert values(sweep) == [[found]]
    assert sweep.plan.notes == (f"note: N {note} the N that is given in the rows of a table",)


def test_a_block_that_only_one_code_has_is_varied_under_that_code():
    with pytest.raises(EstriboError, match="add --code EN1992:2004"):
        planned("under EN1992 { section S { D = 30 cm } }", "S.D = 30, 40 cm", code=[NBR, "EN1992:2004"])


def test_a_range_of_storeys():
    text = "building B { storeys = 4; storey_height = 3 m; Lx = 9 m; Ly = 9 m; storey 1-2 { storey_height = 4 m } }"
    assert values(swept(text, "B.1-2.storey_height = 5, 6 m", paths=["B.H"])) == [[16], [18]]
    assert values(swept(text, "B.3-4.storey_height = 5 m", paths=["B.H"])) == [[18]]


def test_a_point_that_get_would_refuse_has_no_numbers():
    text = MATERIALS + "beam V { bw = 20 cm; h = 50 cm; d = 45 cm; load L { M = 120 kN.m } }"
    refused, fine = swept(text, "V.h = 40, 50 cm", paths=["V.L.As_strength", "V.bw"]).found.values()
    assert [(entry.value, entry.status) for entry in refused] == [(None, "invalid")] * 2
    assert "make d less than h" in refused[0].reason
    assert fine[0].value == pytest.approx(6.74, rel=0.002)  # by the rectangular block


def test_the_lowest_fck_is_sought_around_a_value_that_stands_in_a_block():
    text = f"fyk = 500 MPa; d_edge = 4 cm\nsection S {{ fck = 40 MPa; {SIDES}; As = 20 cm2; load L {{ N = 3000 kN }} }}"
    sweep = swept(text, search="fck")
    (found,) = least_passing.search(sweep)
    assert found.value == 31.7  # (3000 kN - 20 cm2 * 420 MPa) / 1125 cm2 * 1.4 / 0.85 = 31.62 MPa
    assert "C20 to C90" in list(sweep_table.least_lines(sweep.plan, [found]))[-1]


def test_where_nothing_passes_the_reason_is_a_failure_and_not_the_end_of_the_scope():
    (found,) = least_passing.search(swept(COLUMN.replace("2000", "9000"), search="fck = 10 to 110 MPa step 20"))
    assert (found.value, found.series.values[found.stopped_at], found.obstacle.status) == (None, 90, "fail")


def test_the_plot_of_least_values_says_where_there_is_none(tmp_path):
    sweep = swept(COLUMN, "P.L.N = 500, 9000 kN", search="P.hy = 25, 30 cm")
    plots.plot_least(tmp_path / "least.svg", sweep.plan, least_passing.search(sweep))
    assert "nothing passes at 1 of 2 points" in (tmp_path / "least.svg").read_text(encoding="utf-8")


def test_a_storey_of_a_lone_column_need_not_wait_for_the_others():
    assert [output.path for output in planned(STACKS, search="P.2.hy").outputs] == ["P.2.As_req", "P.2.status"]


def test_a_short_sweep_has_chunks_to_share_and_to_keep():
    assert planned(COLUMN, "P.hy = 20 to 40 cm in 200 points").chunk <= 50


def test_a_changed_header_of_a_used_pack_changes_the_key(tmp_path):
    keys = set()
    for title in ("Old", "New"):
        (tmp_path / "office.est").write_text(f'overlay OFFICE "{title}"\nclause "Factor" {{ gamma_c = 1.6 }}')
        keys.add(planned(COLUMN + 'use "office.est"', "fck = 30, 40 MPa", code=f"{NBR}+OFFICE").key)
    assert len(keys) == 2


def test_the_plot_is_scaled_to_what_passes_and_keeps_lost_points_below_it(tmp_path, monkeypatch):
    drawn, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda figure, *a, **k: (drawn.append(figure), save(figure, *a, **k)))
    sweep = swept(COLUMN, "P.hy = 10, 14, 30, 40 cm")
    (lost, _), (huge, _), (most, _), (least_steel, _) = values(sweep)
    plots.plot_sweep(tmp_path / "plot.svg", sweep.plan, sweep.series())
    (panel,) = drawn[0].axes
    assert lost is None
    assert most < panel.get_ylim()[1] < huge
    assert panel.get_ylim()[0] < panel.patches[0].get_y() + panel.patches[0].get_height() < least_steel


@pytest.mark.parametrize("name", ["columns", "imported_forces", "beams"])
def test_every_input_that_is_listed_can_be_varied(name):
    results = open_design(Source(str(file := ROOT / f"examples/{name}.est"), file.read_text(encoding="utf-8")))
    numbers = [offer for offer in sweep_inputs.offers(results) if isinstance(offer.value, float)]
    assert len(numbers) > 20
    for offer in numbers:
        (varied,) = read_inputs(None, [f"{offer.path} = {offer.value:f} {offer.unit}"], results)
        assert varied.values.items == (pytest.approx(offer.value),)


def test_with_no_options_the_inputs_are_listed_with_a_command_that_runs(tmp_path):
    (tmp_path / "design.est").write_text(f"code {NBR}\n{COLUMN}")
    done = run_cli("sweep", "design.est")
    assert done.returncode == 0
    assert "P.L    N = 2000 kN; M_top.x = 60 kN.m" in done.stdout
    command = next(line for line in done.stdout.splitlines() if "--vary" in line)
    assert run_cli(*shlex.split(command)[1:]).returncode == 0
    assert json.loads(run_cli("sweep", "design.est", "--json").stdout)["inputs"]["P.hy"] == {"value": 25, "unit": "cm"}

"""A point of a sweep must be what a design file with those values gives."""

import csv
import json
import socket
import sys
from functools import partial

import pytest

from estribo import EstriboError
from estribo.api.open_design import open_design
from estribo.grammar.source import Source
from estribo.sweep import checkpoints, least_passing, plan, plots, workers
from estribo.sweep import table as sweep_table
from estribo.sweep.run import Sweep
from estribo.sweep.varied_inputs import read_inputs
from support.designs import EN, NBR, ROOT, result, run_cli

COLUMN = """fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm
column P { hx = 45 cm; hy = 25 cm; nx = 4; ny = 2; le = 3 m; load L { N = 2000 kN; M_top.x = 60 kN.m } }
"""
HY = "P.hy = 20 to 45 cm step 5 cm"


@pytest.fixture(autouse=True)
def _own_store(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "sweeps_folder", lambda: tmp_path / "sweeps")


def planned(*vary, text=COLUMN, paths=(), code=NBR, search=None):
    results = open_design(Source("design.est", text), code)
    return plan.make_plan(results, read_inputs(search, vary, results), paths, bool(search))


def swept(*vary, runner=workers.on_cores, **options):
    sweep = Sweep(planned(*vary, **options), runner)
    sweep.run()
    return sweep


def firsts(sweep):
    return [row[0].value for series in sweep.series() for row in series.rows]


@pytest.mark.parametrize("code", [NBR, EN])
def test_rows_of_one_table_agree_with_separate_designs(code):
    sweep = swept("P.hy = 220, 400 mm", "fck = 25, 60 MPa", "P.second_order = curvature, stiffness", code=code)
    assert len(sweep.found) == 8 <= sweep.plan.chunk
    for (_, (hy, fck, method)), (steel, status) in sweep.found.items():
        alone = result(
            COLUMN.replace("25 cm", f"{hy} mm; second_order = {method}").replace("30 MPa", f"{fck} MPa"), code
        )
        assert steel.value == pytest.approx(alone["P.As_req"].value, rel=1e-5)
        assert (steel.clause, status.value) == (alone["P.As_req"].governed_by, alone["P.status"].value)


@pytest.mark.parametrize(
    ("text", "items", "unit"),
    [
        ("P.hy = 20 to 31 cm step 5 cm", (20, 25, 30), "cm"),
        ("P.hy=0.1 m..30 cm by 100 mm", (0.1, 0.2, 0.3), "m"),
        ("P.hy = 40:20:10 cm", (40, 30, 20), "cm"),
        ("P.L.N = -1 to 1 tf in 3 points", (-1, 0, 1), "tf"),
        ("fck=20,25,30 MPa", (20, 25, 30), "MPa"),
        ("fck = 22,5 MPa; 30 MPa", (22.5, 30), "MPa"),
        ("P.nx = 2 to 4", (2, 3, 4), ""),
        ("P.le.x = 3 m", (3,), "m"),
    ],
)
def test_values_are_read(text, items, unit):
    (varied,) = read_inputs(None, [text], {NBR: result(COLUMN)})
    assert (varied.values.items, varied.values.unit) == (items, unit)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["P.hy"], "gives no values"),
        (["P.hy = 20 to 40"], "needs a unit"),
        (["P.hy = 20 to 40 kN"], "kN measures a force"),
        (["P.hy = 20 to 40 cn"], "unknown unit `cn`"),
        (["P.hy = 20,25 cm"], "two values, or one"),
        (["P.hy = 0.2 m, 25, 30 cm"], "could be in m or cm"),
        (["P.hy = 0 to 40 cm"], "greater than 0"),
        (["P.hy = 20 to 40 cm step 0"], "never reaches"),
        (["P.hy = 20:2:40 cm"], "longer than the range"),
        (["P.hy = 20 to 40 cm in 1 point"], "2 points or more"),
        (["P.hy = 20 to 40 cm step 1e-90 cm"], "limit of 100,000"),
        (["P.hy = 20 to 40 cm in 400 points", "fck = 20 to 40 MPa in 400 points"], "160,000 points"),
        (["P.nx = 2, 2.5"], "whole number"),
        (["Q.hy = 20, 30 cm"], "no block `Q`"),
        (["P.hyy = 20, 30 cm"], "did you mean `hy`"),
        (["P.second_order = curvatur"], "cannot be `curvatur`"),
        (["P.L.fck = 20, 30 MPa"], "belongs to the column"),
        (["P.le = 2, 3 m", "P.le.x = 2, 3 m"], "varied twice"),
        (["P.hy = 1, 2 cm"], "no point of the sweep"),
    ],
)
def test_bad_inputs_are_refused(vary, message):
    with pytest.raises(EstriboError, match=message):
        swept(*vary)


def test_a_varied_fact_beats_an_under_and_reaches_formulas_and_lets():
    text = COLUMN + "let k = 2\nunder NBR6118 { column P { hy = 99 cm; hx = k * hy } }"
    assert firsts(swept("P.hy = 20, 30 cm", "k = 1, 3", text=text, paths=["P.Ac"])) == pytest.approx(
        [400, 900, 1200, 2700]
    )


def test_inner_facts_hold_only_as_exceptions_to_a_fact_of_the_file():
    text = COLUMN + "column Q { fck = 42 MPa; hx = 30 cm; hy = 30 cm }"
    sweep = swept("fck = 21, 28 MPa", text=text, paths=["Q.fcd"])
    assert firsts(sweep) == pytest.approx([30, 30])
    assert "does not replace" in sweep.plan.notes[0]
    assert [each.path for each in sweep.idle_inputs()] == ["fck"]
    assert firsts(swept("hy = 20, 40 cm", text=text, paths=["Q.Ac"])) == pytest.approx([600, 1200])


def test_a_fact_that_names_a_block_reads_its_own_point():
    text = COLUMN + "column Q { hx = P.hy; hy = 10 cm }"
    assert firsts(swept("P.hy = 20, 30 cm", text=text, paths=["Q.Ac"])) == pytest.approx([200, 300])


def test_a_storey_that_is_there_only_for_some_values():
    text = "building B { storeys = 2; storey_height = 3 m; Lx = 9 m; Ly = 9 m; weight = 9 kN; n_lines = 2\n"
    text += "V0 = 40 m/s; terrain = II; Ca = 1 }"
    sweep = swept("B.storeys = 2 to 4", text=text, paths=["B.3.A_wind.x"])
    assert firsts(sweep) == [None, pytest.approx(13.5), pytest.approx(27)]
    assert sweep.plan.outputs[0].unit == "m2"


def test_points_with_no_value_say_why_and_leave_the_others():
    sweep = swept("P.hy = 5, 25 cm", "fck = 15, 30 MPa")
    assert [row[0].status for row in sweep.found.values()] == ["invalid", "not_covered", "invalid", ""]


def test_the_change_of_clause_is_found_where_the_minimum_takes_over():
    # Under a centred load, 0.85 fcd Ac + 420 MPa As = N. No steel is needed below 1639 kN.
    text = COLUMN.replace("3 m", "1 m").replace("60 kN.m", "0").replace("45 cm", "36 cm")
    sweep = swept("P.L.N = 1000 to 2400 kN step 100", text=text + "imperfections = none; As_min = 4 cm2")
    (change,) = sweep_table.all_changes(sweep.plan, sweep.series())
    assert change.series.values[change.at : change.at + 2] == [1800, 1900]  # 1639 kN + 42 kN/cm2 * 4 cm2 = 1807 kN
    assert "17.2.2" in change.entries[1].clause


def test_the_least_value_is_narrowed_to_three_figures():
    # The bars yield in tension: 499 kN / (500 MPa / 1.15) = 11.48 cm2.
    text = "fck = 30 MPa; fyk = 500 MPa\nsection S { hx = 30 cm; hy = 30 cm; d_edge = 4 cm; load L { N = -499 kN } }"
    (found,) = least_passing.search(swept(text=text, search="S.As = 1 to 60 cm2"))
    assert found.value == 11.5
    assert found.series.values[found.at - 1] == 11.4
    assert found.obstacle.status == "fail"


def test_the_search_does_not_take_more_to_be_safer():
    text = COLUMN + "let k = 1\n"
    text += "under NBR6118 { column P { hy = cases { 2 <= k <= 3 or k >= 8: 30 cm; otherwise: 12 cm } } }"
    sweep = swept(text=text, search="k = 0 to 10 step 1")
    (found,) = least_passing.search(sweep)
    assert (found.value, found.passing) == (2, [(2, 3), (8, 10)])
    assert "not every greater value passes" in "\n".join(sweep_table.least_lines(sweep.plan, [found]))
    assert least_passing.search(swept(text=text, search="k = 4 to 7 step 1"))[0].value is None


def interrupted(monkeypatch):
    """Leaves two of three chunks of HY in the store."""
    monkeypatch.setattr(plan, "_POINTS_IN_A_CHUNK", 2)

    def stopping(plan, chunks):
        yield from workers.on_cores(plan, chunks[:2], jobs=1)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        swept(HY, runner=stopping)


def chunks_run(*vary, **options):
    asked = []

    def counting(plan, chunks):
        asked.extend(chunks)
        return workers.on_cores(plan, chunks, jobs=1)

    return swept(*vary, runner=counting, **options), len(asked)


def test_an_interrupted_sweep_goes_on_from_its_chunks(monkeypatch, tmp_path):
    interrupted(monkeypatch)
    files = sorted((tmp_path / "sweeps").rglob("*.*"))
    assert [len(json.loads(file.read_text())["rows"]) for file in files] == [2, 2]
    resumed, count = chunks_run(HY)
    assert count == 1
    files[0].write_text(files[0].read_text().replace("NBR", "RBN"))
    files[1].write_text("{")
    again, count = chunks_run(HY)
    assert (count, again.found) == (2, resumed.found)
    again.store.clear()
    assert not list((tmp_path / "sweeps").iterdir())


@pytest.mark.parametrize(
    ("vary", "options"),
    [
        (HY, {"text": COLUMN.replace("2000", "2001")}),
        (HY, {"code": EN}),
        (HY, {"paths": ["P.Ac"]}),
        ("P.hy = 20 to 45 in step 5", {}),
        (HY.replace("hy", "hx"), {}),
    ],
)
def test_a_changed_sweep_takes_no_old_chunk(monkeypatch, vary, options):
    interrupted(monkeypatch)
    assert chunks_run(vary, **options)[1] == 3


def test_a_changed_used_file_or_table_changes_the_key(tmp_path):
    text = (ROOT / "tests/cases/force_table.est").read_text(encoding="utf-8") + '\nuse "more.est"'
    table = (ROOT / "tests/cases/etabs_forces.csv").read_text(encoding="utf-8")
    keys = set()
    for forces, more in ((table, "1.4"), (table, "1.5"), (table.replace("2136", "2137"), "1.4"), (table, "1.4")):
        (tmp_path / "etabs_forces.csv").write_text(forces, encoding="utf-8")
        (tmp_path / "more.est").write_text(f"gamma_c = {more}")
        results = open_design(Source(str(tmp_path / "design.est"), text))
        keys.add(plan.make_plan(results, read_inputs(None, ["fck = 30, 40 MPa"], results), ()).key)
    assert len(keys) == 3


def test_processes_give_the_same(monkeypatch):
    monkeypatch.setattr(plan, "_POINTS_IN_A_CHUNK", 3)
    here = swept(HY)
    here.store.clear()
    assert swept(HY, runner=partial(workers.on_cores, jobs=2)).found == here.found


def test_a_cluster_gives_the_same(monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(plan, "_POINTS_IN_A_CHUNK", 2)
    here = swept(HY)
    here.store.clear()
    loopback = "127.0.0.1:0"
    submit = distributed.Client.submit

    def needing_no_estribo(client, function, *arguments, **options):
        """The scheduler unpacks what is submitted."""
        assert function.__module__ in ("_pickle", "_operator")
        assert all(isinstance(each, bytes | distributed.Future) for each in arguments)
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", needing_no_estribo)
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": loopback},
        local_directory=str(tmp_path),
    ) as cluster:
        runner = partial(workers.on_cluster, address=cluster.scheduler_address, tell=print)
        assert swept(HY, runner=runner).found == here.found
        monkeypatch.setattr(plan, "product_digest", lambda: "another")
        with pytest.raises(EstriboError, match="another version"):
            swept(HY, runner=runner)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECTING", 0.2)
    with socket.socket() as silent, pytest.raises(EstriboError, match="cannot reach"):
        silent.bind(("127.0.0.1", 0))
        swept(HY, runner=partial(workers.on_cluster, address=f"tcp://127.0.0.1:{silent.getsockname()[1]}", tell=print))


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(EstriboError, match="pip install distributed"):
        swept(HY, runner=partial(workers.on_cluster, address="", tell=print))


def test_a_map_is_drawn_for_a_dense_grid(tmp_path):
    sweep = swept("P.hy = 20 to 48 cm in 8 points", "P.L.N = 500 to 4000 kN in 8 points")
    plots.plot_sweep(tmp_path / "map.svg", sweep.plan, sweep.series())
    drawn = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert all(text in drawn for text in ("<image", "P.L.N (kN)", "17.3.5.3.1 Minimum steel", "fail: "))


def test_the_command_writes_a_table_and_a_plot_in_which_names_stay_text(tmp_path):
    name = r'"=$\bad{x}$<b>"'
    (tmp_path / "design.est").write_text(f"code {NBR}\n" + COLUMN.replace("column P", f"column {name}"))
    vary = f"{name}.hy = 20 to 45 cm step 5 cm"
    done = run_cli("sweep", "design.est", "--vary", vary, "-o", "t.csv", "--plot", "p.svg", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Minimum steel" in done.stdout
    headings, *rows = csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines())
    assert headings[:3] == ["code", f"{name}.hy (cm)", f"{name}.As_req (cm2)"]
    assert float(rows[-1][2]) == pytest.approx(0.004 * 45 * 45)
    assert r"=$\bad{x}$&lt;b&gt;" in (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["design.est", "p.svg", "t.csv"]

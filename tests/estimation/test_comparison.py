import csv
import io
import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import pytest

from onequery import Circuit, InputError, compare, estimate
from onequery.estimation.hardware import PRESETS


@pytest.fixture(scope="module")
def table():
    return compare(bits="32,1024", variant="ripple,coset,residue", hardware="none", published=True)


def test_rows_are_the_estimates(table):
    assert [(row.bits, row.variant) for row in table.rows[:3]] == [
        (32, "ripple"),
        (32, "coset"),
        (32, "residue"),
    ]
    assert table.rows[4].logical == estimate(bits=1024, hardware="none").logical


def test_pareto_rows_are_those_that_none_beats(table):
    assert [row.pareto for row in table.rows[3:]] == [False, True, True]


def test_every_form_holds_the_same_figures(table, tmp_path):
    toffolis = [row.logical.toffolis for row in table.rows]
    frame = table.to_frame()
    assert list(frame[frame.kind == "counted"].toffolis) == toffolis
    assert frame[frame.kind == "published"].source.str.contains("arXiv").tolist() == [True] * 3
    for name in ("t.csv", "t.json", "t.md"):
        table.save(tmp_path / name)
    lines = csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines())
    assert [int(line["toffolis"]) for line in lines if line["kind"] == "counted"] == toffolis
    rows = json.loads((tmp_path / "t.json").read_text())["rows"]
    assert [row["logical"]["toffolis"] for row in rows] == toffolis
    assert "| 1024 | Gidney 2025 (published) | 742 | 1.10e9 |" in table.to_markdown()
    assert "<td>Gidney 2025 (published)</td>" in table._repr_html_()
    assert max(map(len, repr(table).splitlines())) <= 80


def test_the_plot_shows_every_circuit(table, tmp_path):
    figure = table.plot(tmp_path / "cost.png")
    assert (tmp_path / "cost.png").read_bytes().startswith(b"\x89PNG")
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"ripple", "coset", "residue", "Gidney 2025 (published)"} <= labels
    assert len(figure.axes) == 3


def test_options_go_to_the_variants_that_take_them():
    found = compare(
        1081,
        variant=["fourier", "residue"],
        optimize="toffolis,qubits",
        tradeoff="auto,2",
        hardware="none",
    )
    assert [row.label for row in found.rows] == [
        "fourier", "residue", "residue tradeoff=2", "residue lean", "residue lean tradeoff=2",
    ]  # fmt: skip


def test_a_circuit_that_may_not_work_is_no_pareto_row():
    found = compare(
        bits=64, variant="coset", exponent="8,short", qft_cutoff="1,32", hardware="none"
    )
    assert [row.label for row in found.rows if row.pareto] == ["coset qft-cutoff=32 short"]
    assert [row.expected_queries is None for row in found.rows] == [True, True, True, False]
    assert "?" in repr(found)


def test_circuits_are_costed_as_they_are():
    circuits = [Circuit(77, variant="ripple", base=3), Circuit(253, exponent="short")]
    assert [row.plan.circuit for row in compare(circuits, hardware="none").rows] == circuits


def test_a_failed_row_loses_no_other_and_users_text_stays_text():
    name = "=1+1|<b>\x1b[31m"
    machines = ["gate-1e-4", replace(PRESETS["gate-1e-3"], name=name, error_rate=0.02)]
    found = compare(bits=[4, 16], variant="windowed", exponent_window=3, hardware=machines)
    assert [(row.bits, row.physical[0].hardware) for row in found.rows] == [(16, "gate-1e-4")]
    assert [(failure.bits, failure.hardware) for failure in found.failed] == [(4, None), (16, name)]
    assert list(csv.DictReader(io.StringIO(found.to_csv())))[-1]["hardware"] == f"'{name}"
    assert "<b>" not in found._repr_html_() + found.to_markdown()
    assert "\x1b" not in repr(found)


def test_rows_run_on_a_process_pool():
    options = {"bits": [16, 24], "variant": "coset", "hardware": "none"}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert compare(executor=pool, **options) == compare(**options)


def test_rows_run_on_a_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster

    options = {"bits": [16, 24], "variant": ["ripple", "residue"], "hardware": "none"}
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **place) as cluster,
        Client(cluster) as client,
    ):
        found = compare(executor=client.get_executor(), **options)
    assert len(found.rows) == 4
    assert found == compare(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bits": "16,x"}, "whole number"),
        ({"bits": []}, "empty"),
        ({"bits": 16, "variant": "ripple,best"}, "one of"),
        ({"bits": 16, "plot": "cost.gif"}, ".png"),
        ({"bits": 16, "output": "missing/cost.csv"}, "folder"),
        ({"bits": range(4, 3000)}, "limit"),
        ({"bits": 16, "variant": "ripple", "tradeoff": 8}, "none of these"),
        ({"subject": 14}, "even"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        compare(**options)

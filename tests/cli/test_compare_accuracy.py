"""Error rates, coverage and power of comparisons. With -s these print docs/compare.md's figures."""

import numpy as np
import pandas as pd
import pytest
from comparisons import (
    DESIGNS,
    Compared,
    calls,
    coverage,
    limma_q_values,
    simulated,
    sure_and_right,
)
from program import read_table
from real_tasks import average_precision, task_file

pytestmark = [pytest.mark.slow, pytest.mark.genome_wide]
each_design = pytest.mark.parametrize("design", DESIGNS)
each_count = pytest.mark.parametrize("count", [2, 4])

SCENARIOS = {
    "plain": ((), ()),
    "most are rhythmic": (("--rhythmic", 0.7, "--genes", 2000), ()),
    "means differ": (("--mean-change", 4), ()),
    "noise differs": (("--noise-change", 2), ()),
    "shared noise": (("--noise", "shared"), ("--replicates", "shared")),
}


@each_count
@each_design
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_false_calls_and_categories(tmp_path, scenario, design, count):
    simulation, options = SCENARIOS[scenario]
    if scenario == "shared noise" and design == "12x1":
        simulation += ("--replicates", 2)
    runs = [
        simulated(
            tmp_path,
            ("--genes", 5000, "--conditions", count, "--seed", seed, *DESIGNS[design], *simulation),
            *options,
        )
        for seed in (1, 2, 3)
    ]
    false, true = np.sum([calls(*run) for run in runs], axis=0)
    right = pd.DataFrame([sure_and_right(*run) for run in runs]).mean()
    print(f"\n{scenario}, {design}, {count}: {false} of {false + true}", *right.round(3))
    assert false <= 0.06 * (false + true) and (right >= 0.88).all()
    assert true > (100 if scenario == "shared noise" else 300)


@each_count
@each_design
def test_intervals_cover(tmp_path, design, count):
    simulation = ("--genes", 6000, "--conditions", count, "--waveform", "cosine", *DESIGNS[design])
    shares = coverage(*simulated(tmp_path, (*simulation, "--mean-change", 2)))
    print(f"\n{design}, {count}:", dict(shares.round(3)))
    assert shares.between(0.92, 0.98).all()


@each_count
@each_design
@pytest.mark.parametrize(
    "kind", ["--waveform peak", "--waveform sawtooth", "--change shape --amplitude 3:6"]
)
def test_other_shapes_are_found_as_often_as_the_manual_says(tmp_path, kind, design, count):
    """A test of one harmonic cannot see a change of shape, so one of two is a rival too."""
    simulation = ("--genes", 5000, "--conditions", count, *kind.split(), *DESIGNS[design])
    truth, result = simulated(tmp_path, simulation)
    one, two = (limma_q_values(tmp_path / "s.tsv") < 0.05)[truth.different == 1].sum()
    false, true = calls(truth, result)
    print(f"\n{kind}, {design}, {count}: {true} against {one}, {two} of {truth.different.sum()}")
    assert two > 50 and true > 0.95 * two and false <= 0.08 * true + 3
    assert "shape" in kind or true > 1.1 * one + 10


def real_scores(tmp_path, folder):
    tasks, scores = read_table(task_file("tasks", "tsv", folder)), {}
    for name, task in tasks[tasks.kind != "rhythm"].fillna("").iterrows():
        options = ("--samples", task_file(name, "samples.tsv", folder), *task.options.split())
        table = task_file(name, "tsv.gz", folder)
        genes = Compared(tmp_path / name, table, *options, "--no-report").genes
        if task.kind != "compare":
            print(name, genes.different.sum())
            assert genes.different.sum() <= 5
            continue
        truths = read_table(task_file(name, "truth.tsv", folder)).sample(frac=1, random_state=1)
        scores[name] = np.mean([average_precision(genes["rank"], truths[kind]) for kind in truths])
    limma = read_table(task_file("peers", "tsv", folder)).limma
    table = pd.DataFrame({"gpcycle": scores}).join(limma)
    print(table.round(3), table.mean(), sep="\n")
    return table


def test_real_comparisons_beat_limma(tmp_path):
    table = real_scores(tmp_path, "real")
    assert table.gpcycle.mean() >= 1.035 * table.limma.mean()
    shares = table.gpcycle / table.limma
    assert shares.min() >= 0.85 and (shares.drop("plant_ages") >= 0.95).all()


def test_other_laboratories_comparisons_match_limma(tmp_path):
    table = real_scores(tmp_path, "labs")
    assert table.gpcycle.mean() >= table.limma.mean() and (table.gpcycle > 0.85 * table.limma).all()

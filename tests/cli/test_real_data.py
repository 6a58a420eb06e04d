"""Rankings of public time courses, each scored against other samples of the same tissue."""

import numpy as np
import pandas as pd
import pytest
from program import EVIDENCE_ONLY, read_table
from real_tasks import average_precision, task_file

pytestmark = [pytest.mark.slow, pytest.mark.genome_wide]


def options_of(name):
    options = read_table(task_file("tasks", "tsv")).options.fillna("")[name].split()
    return "--samples", task_file(name, "samples.tsv"), *options, *EVIDENCE_ONLY


def test_the_ranking_beats_limma(run):
    """With -s this prints the table of docs/detection.md."""
    scores = {}
    for name in read_table(task_file("tasks", "tsv")).query("kind == 'rhythm'").index:
        ranks = run(task_file(name, "tsv.gz"), *options_of(name)).genes["rank"]
        truths = read_table(task_file(name, "truth.tsv")).sample(frac=1, random_state=1)
        scores[name] = np.mean([average_precision(ranks, truths[kind]) for kind in truths])
    table = pd.DataFrame({"gpcycle": scores}).join(read_table(task_file("peers", "tsv")).limma)
    print(table.round(3), table.mean(), sep="\n")
    assert table.gpcycle.mean() >= 1.04 * table.limma.mean()
    assert (table.gpcycle >= 0.95 * table.limma).all()


@pytest.mark.parametrize("name", ["liver_a", "kidney_one_day", "dark_counts"])
def test_shuffled_rows_are_not_called(run, tmp_path, name):
    table = read_table(task_file(name, "tsv.gz"))
    table[:] = np.random.default_rng(1).permuted(table.to_numpy(), axis=1)
    table.to_csv(tmp_path / "shuffled.csv")
    assert run(tmp_path / "shuffled.csv", *options_of(name)).summary["significant"] <= 2

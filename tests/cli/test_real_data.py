"""Rankings of public time courses, each scored against other samples of the same tissue."""

import numpy as np
import pandas as pd
import pytest
from program import read_table
from real_tasks import average_precision, task_file

pytestmark = [pytest.mark.slow, pytest.mark.genome_wide]


def options_of(name, folder="real"):
    options = read_table(task_file("tasks", "tsv", folder)).options.fillna("")[name].split()
    return "--samples", task_file(name, "samples.tsv", folder), *options, "--no-fit", "--no-report"


@pytest.mark.parametrize(("folder", "lead"), [("real", 1.045), ("labs", 1.01)])
def test_the_ranking_beats_limma(run, folder, lead):
    """With -s this prints the tables of docs/detection.md."""
    scores = {}
    for name in read_table(task_file("tasks", "tsv", folder)).query("kind == 'rhythm'").index:
        ranks = run(task_file(name, "tsv.gz", folder), *options_of(name, folder)).genes["rank"]
        truths = read_table(task_file(name, "truth.tsv", folder)).sample(frac=1, random_state=1)
        scores[name] = np.mean([average_precision(ranks, truths[kind]) for kind in truths])
    limma = read_table(task_file("peers", "tsv", folder)).limma
    table = pd.DataFrame({"gpcycle": scores}).join(limma)
    print(table.round(3), table.mean(), sep="\n")
    assert table.gpcycle.mean() >= lead * table.limma.mean()
    # A task with few rhythms swings by a half on a dozen genes.
    assert (table.gpcycle >= np.where(table.limma > 0.3, 0.96, 0.5) * table.limma).all()


@pytest.mark.parametrize("name", ["liver_a", "kidney_one_day", "dark_counts"])
def test_shuffled_rows_are_not_called(run, tmp_path, name):
    table = read_table(task_file(name, "tsv.gz"))
    table[:] = np.random.default_rng(1).permuted(table.to_numpy(), axis=1)
    table.to_csv(tmp_path / "shuffled.csv")
    assert run(tmp_path / "shuffled.csv", *options_of(name)).summary["significant"] <= 2

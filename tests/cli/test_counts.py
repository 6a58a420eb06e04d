"""Counts and intensities: library sizes, zeros, and telling the two apart."""

import numpy as np
import pandas as pd
import pytest
from genomes import RESULTS, calls, samples_of, warned
from program import NO_FIT


@pytest.mark.parametrize("options", [(), ("--counts",)])
def test_whole_intensities_are_not_taken_for_counts(run, tmp_path, options):
    random = np.random.default_rng(1)
    values = (2 ** random.normal(23, 1, (500, 12))).astype(int) * (random.random((500, 12)) > 0.1)
    names = [f"ZT{hour}" for hour in range(0, 48, 4)]
    pd.DataFrame(values, columns=names).rename("p{}".format).to_csv(tmp_path / "p.csv")
    result = run(tmp_path / "p.csv", *NO_FIT, *options)
    assert warned(result, "look like intensities") and warned(result, "--zeros missing")
    assert not warned(result, "look like raw counts")


def test_library_sizes_are_corrected(run):
    table = RESULTS / "library_size.csv"
    assert warned(run(table, *NO_FIT), "--counts")
    assert warned(run(table, *NO_FIT, "--log2"), "uneven library sizes")
    for evidence in ("genome", "gene"):
        result = run(table, "--counts", "--evidence", evidence)
        assert calls(result, "flat") <= 2 and not warned(result, "--counts")
    samples, counts = samples_of(result), pd.read_csv(table, index_col=0)
    assert np.allclose(samples.library_size, counts.sum())
    assert np.allclose(
        samples.size_factor, counts.sum() / np.exp(np.log(counts.sum()).mean()), 0.02
    )
    logs = np.log2(counts / samples.size_factor + 2)
    assert np.allclose(result.genes["mean"][logs.index], logs.mean(axis=1))


def test_sparse_counts_are_not_tested(run):
    result = run(RESULTS / "sparse_counts.csv", "--counts")
    assert (result.genes.status == "low_counts").all() and result.genes.q_value.isna().all()
    assert warned(result, "300 of 300 genes are not tested, as low_counts")


def test_zeros_that_mean_not_detected(run):
    table = RESULTS / "lfq_zeros.csv"
    assert warned(run(table, *NO_FIT, "--log2"), "--zeros missing")
    assert not run(table, *NO_FIT, "--log2", "--zeros", "value").summary["warnings"]
    result = run(table, *NO_FIT, "--log2", "--zeros", "missing")
    assert calls(result, "cyc") >= 55 and calls(result, "flat") <= 6
    zeros = pd.read_csv(table, index_col=0) == 0
    assert np.allclose(samples_of(result).missing_share, zeros.mean())


def test_intensities_are_not_sent_to_an_option_that_would_be_refused(run, tmp_path):
    values = 2 ** np.random.default_rng(1).normal(9, 3, (60, 1)) * np.linspace(1, 1.3, 12)
    table = pd.DataFrame(values, columns=np.arange(0, 48, 4))
    table.rename(index="g{}".format).to_csv(tmp_path / "t.csv")
    result = run(tmp_path / "t.csv", *NO_FIT, "--zeros", "missing")
    assert warned(result, "Give --log2") and not warned(result, "raw counts, whose")

"""Accuracy on real data, on the detection set and on large simulations."""

import numpy as np
import pytest
from program import NO_FIT, read_table, shared, simulate, times
from scipy.stats import spearmanr

pytestmark = pytest.mark.genome_wide
WHITE = ("--rhythmic", 0, "--noise", "white")


def test_the_best_known_optimum_is_reached(edwards, study):
    best = read_table(shared("reference/edwards2006.deviance.tsv")).deviance
    for result in (edwards, study):
        assert (result.genes.deviance[best.index] - best <= 0.01).mean() >= 0.99


def test_the_study_runs_on_the_table(study):
    assert study.summary["execution"]["path"] == "tabulated"
    assert study.summary["fitted"] == 22810
    assert study.summary["selected"] == study.summary["labels"]["periodic"] == 3504
    assert study.genes.ratio.is_monotonic_decreasing


def test_the_default_ratio_is_unbiased(edwards, run, tmp_path):
    read_table(shared("data/edwards2006.tsv")).iloc[::100].to_csv(tmp_path / "some.csv")
    precise = run(tmp_path / "some.csv", "--draws", 50_000, "--seed", 2).genes.ratio
    assert abs((edwards.genes.ratio[precise.index] - precise).mean()) < 0.005


def test_clock_genes_rank_high(edwards):
    clock = read_table(shared("data/ath1_clock_probes.tsv")).index
    assert (edwards.genes["rank"][clock] <= 3504).sum() >= 20


def test_shuffled_rows_are_not_called(run, tmp_path):
    table = read_table(shared("data/edwards2006.tsv"))
    table[:] = np.random.default_rng(1).permuted(table.to_numpy(), axis=1)
    table.to_csv(tmp_path / "shuffled.csv")
    assert run(tmp_path / "shuffled.csv", *NO_FIT).summary["significant"] <= 5


@pytest.mark.parametrize("evidence", ["genome", "gene"])
def test_detection(run, evidence):
    genes = run(shared("reference/detection.tsv"), *NO_FIT, "--evidence", evidence).genes
    rhythmic = genes.index.str.startswith("P_")
    assert (np.cumsum(rhythmic) / genes["rank"])[rhythmic].mean() >= 0.945
    called = rhythmic[genes.q_value < 0.05]
    assert called.sum() >= 1300 and called.mean() >= 0.95


@pytest.mark.parametrize("name", ["sunflower.cosopt.tsv", "sunflower.cosopt.op4"])
def test_cosopt_matches_the_real_program(run, name):
    real = read_table(shared("data/sunflower.cosopt.tsv"))
    genes = run(shared("data/sunflower.tsv"), "--labels", shared(f"data/{name}")).genes
    assert set(genes.cosopt_period.dropna().index) == set(real.index)
    genes = genes.loc[real.index]
    assert (genes.cosopt_period - real.Period).abs().max() <= 0.3 + 1e-6
    assert spearmanr(genes.cosopt_pmmc_beta, real["pMMC-Beta"])[0] >= 0.97
    assert (genes.reference == (real["pMMC-Beta"] < 0.05)).all()
    assert (genes.reference_period == real.Period).all()


def test_arser_matches_its_published_output(run):
    theirs = read_table(shared("data/edwards2006.arser.tsv")).pvalue
    result = run(shared("data/edwards2006.tsv"), "--labels", "arser", *NO_FIT)
    ours = result.genes.reference_p_value[theirs.index]
    assert spearmanr(ours, theirs)[0] >= 0.97
    assert ours.nsmallest(3504).index.isin(theirs.nsmallest(3504).index).mean() >= 0.95


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "evidence"),
    [
        ((), "genome"),
        (times(0, 2, 24), "gene"),
        ((*times(0, 4, 6), "--replicates", 3), "gene"),
        (("--times", "0,2,3,7,12,13,19,24,29,30,36,41,48"), "genome"),
        (("--missing", 0.1), "gene"),
    ],
)
def test_p_values_are_calibrated(run, tmp_path, design, evidence):
    simulate(tmp_path / "noise.h5", "--genes", 100_000, *WHITE, *design)
    p_values = run(tmp_path / "noise.h5", *NO_FIT, "--evidence", evidence).genes.p_value.dropna()
    for level in (0.05, 0.01, 0.001):
        assert 0.5 <= (p_values < level).mean() / level <= 1.25


def lose_a_time(table):
    table.iloc[:, 10:12] = np.nan


def lose_a_replicate(table):
    table.iloc[:, 1::2] = np.nan


def lose_the_first_third(table):
    table.iloc[:, :8] = np.nan


def lose_the_second_day(table):
    table.iloc[:, 12:] = np.nan


def lose_one_of_each_pair_and_a_few_more(table):
    """Hundreds of patterns, so that most are calibrated in pools."""
    chance = np.random.default_rng(1)
    lost = chance.integers(2, size=(len(table), 12)).repeat(2, axis=1) == np.arange(24) % 2
    table[lost | (chance.random(table.shape) < 0.2)] = np.nan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lose", "evidence"),
    [
        (lose_a_replicate, "gene"),
        (lose_a_replicate, "genome"),
        (lose_a_time, "genome"),
        (lose_the_second_day, "genome"),
        (lose_the_first_third, "gene"),
        (lose_one_of_each_pair_and_a_few_more, "gene"),
    ],
)
def test_p_values_hold_wherever_the_gaps_are(run, tmp_path, lose, evidence):
    simulate(tmp_path / "s.tsv", "--genes", 30_000, *WHITE, *times(0, 4, 12), "--replicates", 2)
    table = read_table(tmp_path / "s.tsv")
    table.columns = [f"ZT{4 * (i // 2)}_rep{i % 2 + 1}" for i in range(24)]
    lose(table)
    table.to_csv(tmp_path / "gaps.csv")
    alone = ("--evidence", evidence)
    p_values = run(tmp_path / "gaps.csv", *NO_FIT, *alone).genes.p_value.dropna()
    for level in (0.05, 0.01):
        assert 0.8 <= (p_values < level).mean() / level <= 1.25


def test_the_strict_null_allows_for_correlated_noise(run, tmp_path):
    simulate(tmp_path / "s.tsv", "--genes", 4000, "--rhythmic", 0, "--noise", "correlated")
    usual, strict = (
        (run(tmp_path / "s.tsv", *NO_FIT, "--null", null).genes.p_value < 0.05).mean()
        for null in ("white", "strict")
    )
    assert strict < 0.06 < usual


def test_noise_that_replicates_share_is_not_a_rhythm(run, tmp_path):
    design = ("--genes", 3000, *times(0, 4, 12), "--replicates", 3)
    simulate(tmp_path / "s.tsv", *design, "--rhythmic", 0, "--noise", "shared")
    assert "--replicates shared" in run(tmp_path / "s.tsv", *NO_FIT).stderr
    careful = run(tmp_path / "s.tsv", *NO_FIT, "--replicates", "shared")
    assert careful.summary["significant"] == 0
    assert (careful.genes.p_value < 0.05).mean() == pytest.approx(0.05, abs=0.015)
    simulate(tmp_path / "s.tsv", *design)
    assert not run(tmp_path / "s.tsv", *NO_FIT).summary["warnings"]


def test_false_calls_are_foreseen_under_a_ratio_cut_off(run, tmp_path):
    truth = simulate(tmp_path / "s.tsv", "--genes", 4000, "--noise", "white")
    result = run(tmp_path / "s.tsv", "--rank-by", "ratio", "--top", 600)
    false = (result.genes.periodic > truth.periodic[result.genes.index]).sum()
    assert 0.9 * false <= result.summary["expected_false"] <= 1.4 * false


def test_phases_are_accurate_and_intervals_cover(run, tmp_path):
    shape = ("--waveform", "cosine", "--noise", "white", "--amplitude", 2, "--rhythmic", 1)
    truth = simulate(tmp_path / "s.tsv", "--genes", 3000, "--period", "21:27", *shape)
    genes = run(tmp_path / "s.tsv", *NO_FIT).genes.loc[truth.index]
    assert np.allclose(genes.phase, genes.peak_time % genes.period_mean, atol=1e-4)
    first_peak = truth.phase.copy()
    for name in ("peak_time", "phase"):
        truth[name] = (
            first_peak + ((genes[name] - first_peak) / truth.period).round() * truth.period
        )
    assert (genes.peak_time - truth.peak_time).abs().median() < 1
    for name in ("period", "phase", "peak_time", "amplitude"):
        assert (
            0.9 <= truth[name].between(genes[f"{name}_low"], genes[f"{name}_high"]).mean() <= 0.99
        )

"""Tests and summaries of groups of wells and animals."""

import numpy as np
import pandas as pd
import pytest
from groups import groups_of, waves
from instruments import WELLS, activity, write
from program import CLEAN, INPUTS, NO_FIT, Run, gpcycle, refusal, shared, simulate
from scipy import stats

MUTANTS = INPUTS / "traces/period_mutants.tsv"


@pytest.fixture
def grouped(analyse, tmp_path):
    def call(table, *options, **columns):
        pd.DataFrame(columns, table.index).to_csv(tmp_path / "wells.csv")
        annotation = ("--annotation", tmp_path / "wells.csv")
        return analyse(table, *NO_FIT, *annotation, "--group-by", "line", *options)

    return call


def test_the_tests_are_those_of_welch_and_fisher(grouped):
    random = np.random.default_rng(3)
    periods = [*random.normal(26, 1, 5), np.inf, np.inf, np.inf, *random.normal(24, 0.3, 9)]
    done = grouped(waves(periods), "--control", "Col-0", line=["long"] * 8 + ["Col-0"] * 9)
    groups, called = groups_of(done), done.genes.query("periodic == 1")
    assert groups[["series", "rhythmic"]].to_numpy().tolist() == [[9, 9], [8, 5]]
    assert groups.loc["Col-0"].filter(like="change").isna().all()
    long = groups.loc["long"]
    for name, column in (("period", "period_mean"), ("amplitude",) * 2, ("damping",) * 2):
        own, control = (called[column][called.line == line] for line in ("long", "Col-0"))
        change, p_value = own.mean() - control.mean(), long[f"{name}_change_p_value"]
        assert p_value == pytest.approx(stats.ttest_ind(own, control, equal_var=False)[1], rel=1e-3)
        interval = stats.t.interval(0.95, len(own) - 1, own.mean(), stats.sem(own))
        assert (long[f"{name}_low"], long[f"{name}_high"]) == pytest.approx(interval, rel=1e-4)
        parts = np.array([stats.sem(own), stats.sem(control)]) ** 2
        freedom = parts.sum() ** 2 / (parts**2 / [4, 8]).sum()
        interval = stats.t.interval(0.95, freedom, change, np.sqrt(parts.sum()))
        ends = long[f"{name}_change_low"], long[f"{name}_change_high"]
        assert ends == pytest.approx(interval, rel=1e-3)
    exact = stats.fisher_exact([[5, 3], [9, 0]])[1]
    assert long.rhythmic_share_change_p_value == pytest.approx(exact, rel=1e-5)
    wilson = stats.binomtest(5, 8).proportion_ci(method="wilson")
    assert (long.rhythmic_share_low, long.rhythmic_share_high) == pytest.approx(wilson, rel=1e-5)
    assert "'long': 5 of 8 rhythmic" in done.stdout


def test_groups_are_compared_within_batches(grouped):
    random = np.random.default_rng(4)
    periods = (
        np.repeat(random.uniform(21, 27, 6), 2) + np.tile([0, 0.5], 6) + random.normal(0, 0.1, 12)
    )
    plates = np.repeat(list("uvwxyz"), 2)
    done = grouped(waves(periods), "--batch", "plate", line=["WT", "slow"] * 6, plate=plates)
    found = done.genes.period_mean[WELLS[:12]].to_numpy()
    paired = stats.ttest_rel(found[1::2], found[::2])[1]
    assert groups_of(done).period_change_p_value["slow"] == pytest.approx(paired, rel=1e-2)

    # The slow plate has most of the mutants, which are no slower than its wild type.
    lines, plates = ["WT"] * 5 + ["m", "WT"] + ["m"] * 5, [1] * 6 + [2] * 6
    table = waves(np.repeat([23, 26], 6) + random.normal(0, 0.1, 12))
    pooled, within = (
        grouped(table, *more, line=lines, plate=plates) for more in ((), ("--batch", "plate"))
    )
    assert groups_of(pooled).period_change["m"] == pytest.approx(2, abs=0.2)
    assert groups_of(within).period_change["m"] == pytest.approx(0, abs=0.2)
    apart = grouped(table, "--batch", "plate", line=["WT"] * 6 + ["m"] * 6, plate=plates)
    assert "No batch has" in apart.stderr and groups_of(apart).period_change.isna().all()


def test_groups_that_are_spelt_nearly_alike_are_warned_of(grouped):
    assert "'WT' and 'wt.'" in grouped(waves([24] * 2), line=["WT", "wt."]).stderr
    assert "two groups" not in grouped(waves([24] * 2), line=["+/+", "+/-"]).stderr


def test_phases_are_averaged_around_the_clock(grouped):
    peaks = [23.5, 0.5, 23.8, 0.2, 21.5, 22.5, 21.8, 22.2]
    done = grouped(waves([24] * 8, peaks), "--period", 24, line=["WT"] * 4 + ["m"] * 4)
    groups, means = groups_of(done), ((done.genes.phase + 12) % 24).groupby(done.genes.line).mean()
    assert ((groups.phase + 12) % 24).to_dict() == pytest.approx(means.to_dict(), abs=1e-4)
    assert groups.phase_change["m"] == pytest.approx(-2, abs=0.3)


def test_a_change_of_period_is_none_of_phase_and_scattered_phases_have_no_mean(grouped):
    table = waves([24] * 4 + [28] * 4 + [24] * 4, [20] * 8 + [8, 20, 8, 20])
    done = grouped(table, line=np.repeat(["WT", "long", "mixed"], 4))
    assert groups_of(done).phase_change["long"] == pytest.approx(0, abs=0.3)
    assert groups_of(done).loc["mixed"].filter(like="phase").isna().all()
    assert "phases in 'mixed' are spread" in done.stderr


def test_a_dim_group_counts_whole_and_a_stray_glow_not_at_all(grouped):
    table = waves([24] * 7 + [28, 24, 24, np.inf, np.inf])
    table.iloc[7:] /= 100
    groups = groups_of(grouped(table, line=["WT"] * 8 + ["dim"] * 4))
    assert groups[["series", "rhythmic", "left_out"]].to_numpy().tolist() == [[7, 7, 1], [4, 2, 0]]
    assert groups.period["WT"] == pytest.approx(24, abs=0.1)


def test_dead_animals_and_empty_tubes_count_in_no_share(grouped):
    hours = np.arange(0, 240, 0.5)
    counts = 10 * activity([24] * 6, hours)
    counts[3] = counts[2, hours > 44] = 0
    counts[4] = np.random.default_rng(1).poisson(20 * (hours < 100))
    table = pd.DataFrame(counts, pd.Index(list("abcdef"), name="id"), hours).add_suffix("h")
    done = grouped(table, line=["WT"] * 5 + [None])
    assert groups_of(done).loc["WT", ["series", "rhythmic", "left_out"]].tolist() == [3, 2, 2]
    assert "1 series is in no group" in done.stderr


def test_an_animal_that_lived_for_three_cycles_counts_whether_it_is_called_or_not(grouped):
    hours = np.arange(0, 240, 0.5)
    counts = 10 * activity([24] * 6, hours)
    counts[2:] = np.random.default_rng(1).poisson(20, counts[2:].shape)
    counts[:5, hours > 195] = counts[5, hours > 70] = 0
    table = pd.DataFrame(counts, pd.Index(list("abcdef"), name="id"), hours).add_suffix("h")
    group = groups_of(grouped(table, line=["m"] * 6)).loc["m"]
    assert group[["series", "rhythmic", "left_out"]].tolist() == [5, 2, 1]


def test_subjects_of_a_long_table_are_compared_and_compare_points_the_way(run, tmp_path):
    groups = groups_of(run(MUTANTS, *NO_FIT, "--group-by", "genotype"))
    assert groups.index[0] == "wt"
    assert sorted(groups.period_change[1:]) == pytest.approx([-5.2, 3.8], abs=0.3)
    assert "--group-by" in refusal("run", MUTANTS, "-o", tmp_path / "x")
    assert "--group-by" in gpcycle("compare", MUTANTS, "-o", tmp_path / "x").stderr


def test_other_groups_need_no_new_work(tmp_path):
    first = Run(MUTANTS, tmp_path, *NO_FIT, "--group-by", "genotype")
    other = groups_of(first).index[1]
    again = Run(MUTANTS, tmp_path, *NO_FIT, "--group-by", "genotype", "--control", other, ranks=2)
    assert again.summary["execution"]["resumed_genes"] == len(first.genes)
    assert groups_of(again).index[0] == other and again.bytes == first.bytes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--group-by", "genotype"), "is no column of the annotation"),
        (("--group-by", "id", "--control", "KO"), "is not a group"),
        (("--control", "KO"), "Name the column of groups"),
        (("--batch", "plate"), "Give --group-by too"),
    ],
)
def test_groups_that_are_not_there_are_refused(tmp_path, options, words):
    assert words in refusal("run", CLEAN, "-o", tmp_path / "x", *options)


def test_real_mutants_have_their_known_changes(run, tmp_path):
    lines = ["long"] * 10 + ["short"] * 11 + ["wt"] * 11
    sheet = write(
        tmp_path / "map.csv", ["channel,line", *(f"{c},{x}" for c, x in enumerate(lines, 1))]
    )
    flies = run(
        shared("data/instruments/dam2.txt"), *NO_FIT, "--annotation", sheet, "--group-by", "line"
    )
    assert list(groups_of(flies).period_change[1:]) == pytest.approx([3.4, -5], abs=0.3)
    sheet = shared("data/traces/u2os_cry.wells.tsv")
    dishes = run(
        shared("data/traces/u2os_cry.tsv.gz"), *NO_FIT, "--annotation", sheet, "--group-by", "group"
    )
    assert groups_of(dishes).period_change.filter(regex="(?i)^[^1]*cry2")[0] == pytest.approx(
        1.9, abs=0.3
    )


@pytest.mark.slow
def test_calls_and_intervals_of_changes_hold_on_troubled_plates(run, tmp_path):
    """The intervals are Welch's, as the first test shows, so groups are drawn from two runs."""
    called, false = [], []
    for seed, period in ((1, "23.5:24.5"), (2, "25:27")):
        plate = ("--plate", "--genes", 768, "--rhythmic", 0.5, "--seed", seed, "--period", period)
        truth = simulate(tmp_path / "t.tsv", *plate)
        genes = run(tmp_path / "t.tsv", *NO_FIT).genes.loc[truth.index]
        called.append(genes[(genes.periodic == 1) & (truth.periodic == 1)])
        false.append((truth.periodic[genes.periodic == 1] == 0).mean())
        assert len(called[-1]) > 0.85 * truth.periodic.sum()
    assert np.mean(false) <= 0.06
    random = np.random.default_rng(1)
    for size in (3, 12):
        for name, change in (("period_mean", 2), ("amplitude", 0), ("damping", 0)):
            control, mutant = (
                random.permuted(np.tile(each[name], (4000, 1)), axis=1)[:, :size].T
                for each in called
            )
            covered = (stats.ttest_ind(mutant - change, control, equal_var=False)[1] > 0.05).mean()
            print(size, name, covered)
            assert covered >= 0.92

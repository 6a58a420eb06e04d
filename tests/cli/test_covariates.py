"""Experiments with subjects or covariates, whose effects are taken out."""

import numpy as np
import pandas as pd
import pytest
from genomes import LIKE_REAL, RESULTS, SHEET, SIX_BY_THREE, SUBJECTS, calls, samples_of, warned
from program import NO_FIT, Run, gpcycle, read_table, refusal, simulate, times


@pytest.fixture(scope="module")
def by_subject(tmp_path_factory):
    options = ("--samples", RESULTS / "subjects.samples.tsv", "--subject", "subject")
    return Run(SUBJECTS, tmp_path_factory.mktemp("subjects"), *options)


def test_subjects_have_their_own_levels(run, by_subject):
    for options in ((), ("--samples", RESULTS / "subjects.samples.tsv")):
        assert warned(run(SUBJECTS, *NO_FIT, *options), "--subject 'subject'")
    assert calls(by_subject, "cyc") >= 55 and calls(by_subject, "flat") <= 6
    assert not warned(by_subject, "--subject")
    assert (samples_of(by_subject).subject[SHEET.index] == SHEET.subject).all()
    alone = run(SUBJECTS, *NO_FIT, "--subject", "subject", "--evidence", "gene")
    assert calls(alone, "cyc") >= 50


def test_the_fit_and_the_plots_use_the_adjusted_values(run, by_subject, tmp_path):
    """In a balanced design, that is the values less each subject's mean."""
    table = pd.read_csv(SUBJECTS, index_col=0)
    centred = table - table.T.groupby(SHEET.subject).transform("mean").T
    centred.add(table.mean(axis=1), axis=0).to_csv(tmp_path / "centred.csv")
    by_hand = run(tmp_path / "centred.csv")
    ours, theirs = by_subject.genes, by_hand.genes.loc[by_subject.genes.index]
    assert np.allclose(ours[["mean", "sd"]], theirs[["mean", "sd"]], rtol=1e-5)
    for name, tolerance in (("deviance", 0.01), ("ratio", 0.01), ("amplitude", 0.03)):
        assert (ours[name] - theirs[name]).abs().quantile(0.95) < tolerance

    def heights(result):
        gpcycle("plot", result.folder, "cyc0_0.0")
        points = (result.folder / "plots/cyc0_0.0.svg").read_text().split('cy="')[1:37]
        return [float(point.split('"')[0]) for point in points]

    assert np.allclose(heights(by_subject), heights(by_hand), atol=0.2)


def test_subjects_come_from_any_layout(run, by_subject, tmp_path):
    who = SHEET.subject.map(lambda name: f"RF{name}x")
    wide = pd.concat([SHEET.time, who.rename("who"), pd.read_csv(SUBJECTS, index_col=0).T], axis=1)
    wide.to_csv(tmp_path / "rows.csv", index=False)
    wide.melt(["time", "who"], var_name="gene").to_csv(tmp_path / "long.csv", index=False)
    for table, column in (
        (tmp_path / "rows.csv", "who"),
        (tmp_path / "long.csv", "who"),
        (by_subject.folder / "input.h5", "subject"),
    ):
        genes = run(table, *NO_FIT, "--subject", column).genes
        assert np.allclose(genes.p_value[by_subject.genes.index], by_subject.genes.p_value, 1e-3)


def test_covariates_are_slopes_or_levels(run, by_subject, tmp_path):
    chance = np.random.default_rng(1)
    sheet = SHEET.assign(rin=chance.uniform(6, 10, 36), sex=list("fm" * 9 + "mf" * 9))
    sheet.to_csv(tmp_path / "sheet.csv")
    table = pd.read_csv(SUBJECTS, index_col=0)
    options = ("--samples", tmp_path / "sheet.csv", "--subject", "subject", *NO_FIT)
    both = ("--covariate", "rin", "--covariate", "sex", "--evidence", "gene")
    before = run(SUBJECTS, *options, *both).genes
    table += np.outer(chance.normal(0, 3, 300), sheet.rin)
    table += np.outer(chance.normal(0, 3, 300), sheet.sex == "f")
    table.to_csv(tmp_path / "shifted.csv")
    after = run(tmp_path / "shifted.csv", *options, *both)
    for name in ("log_bayes_factor", "amplitude", "sd"):
        assert np.allclose(after.genes[name][before.index], before[name], atol=2e-3), name
    assert calls(after, "cyc") >= 50
    assert "subject and covariates was" in refusal(
        "run", tmp_path / "shifted.csv", "-o", after.folder, *options, *both[2:]
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--subject", "harvest"), "--subject 'harvest' leaves the rhythm nothing"),
        (("--covariate", "subject,harvest"), "--covariate 'harvest' leaves the rhythm nothing"),
        (("--subject", "own"), "--subject 'own' leaves the rhythm nothing"),
        (("--covariate", "wieght"), "no such column, only 'subject'"),
        (("--covariate", "weight"), "sample 'P1_ZT4' has no value"),
        (("--covariate", "rin"), "sample 'P1_ZT4' has 'n.d.' among numbers"),
        (("--factors", 17), "at most 16"),
        (("--factors", 1, "--evidence", "gene"), "--evidence gene"),
        (("--counts", "--zeros", "missing"), "either --counts"),
    ],
)
def test_a_design_that_cannot_work_is_refused(tmp_path, options, words):
    sheet = SHEET.assign(harvest="h" + SHEET.time.astype(str), own=range(36), weight=70.0)
    sheet["rin"] = [f"7.{i % 5}" for i in range(36)]
    sheet.loc["P1_ZT4", ["weight", "rin"]] = np.nan, "n.d."
    sheet.to_csv(tmp_path / "sheet.csv", na_rep="NA")
    sheet = ("--samples", tmp_path / "sheet.csv")
    assert words in refusal("run", SUBJECTS, "-o", tmp_path / "out", *sheet, *options)
    assert not (tmp_path / "out").exists()


def test_counts_and_subjects_do_not_depend_on_ranks_or_a_stop(run, tmp_path):
    made = ("--genes", 600, "--counts", "--libraries", "0.5:2", "--subjects", 3, "--missing", 0.003)
    simulate(tmp_path / "s.h5", *made, *SIX_BY_THREE)
    options = ("--counts", "--subject", "subject")
    whole = run(tmp_path / "s.h5", *options)
    out = tmp_path / "out"
    gpcycle("run", tmp_path / "s.h5", "-o", out, *options, "--max-time", "0.001", status=75)
    assert Run(tmp_path / "s.h5", out, *options, ranks=3).bytes == whole.bytes
    assert (out / "samples.tsv").read_bytes() == (whole.folder / "samples.tsv").read_bytes()


def test_subjects_with_replicates_that_share_noise(run, tmp_path):
    made = ("--genes", 1500, "--subjects", 3, "--noise", "shared", "--amplitude", 4)
    truth = simulate(tmp_path / "s.tsv", *made, *times(0, 4, 12), "--replicates", 3)
    options = ("--subject", "subject", "--replicates", "shared", *NO_FIT)
    genes = run(tmp_path / "s.tsv", *options).genes.loc[truth.index]
    assert (genes.p_value[truth.periodic == 0] < 0.05).mean() == pytest.approx(0.05, abs=0.025)
    assert genes.periodic[truth.periodic == 1].mean() > 0.9


def test_a_covariate_that_follows_time_leaves_no_rhythm_in_the_means(run, tmp_path):
    design = ("--genes", 2000, "--rhythmic", 0, *times(0, 4, 12), "--replicates", 3)
    simulate(tmp_path / "s.tsv", *design, *LIKE_REAL)
    table = read_table(tmp_path / "s.tsv").set_axis([f"lib{i}" for i in range(36)], axis=1)
    table.to_csv(tmp_path / "t.csv")
    hours = np.repeat(np.arange(0, 48, 4), 3)
    chance = np.random.default_rng(1)
    sheet = {"time": hours, "rin": np.cos(hours * np.pi / 12) + chance.normal(0, 0.4, 36)}
    sheet["donor"] = [f"d{(i + 1) // 3}" for i in range(36)]
    pd.DataFrame(sheet, table.columns).to_csv(tmp_path / "sheet.csv")
    options = ("--samples", tmp_path / "sheet.csv", "--replicates", "shared", *NO_FIT)
    p_values = run(tmp_path / "t.csv", *options, "--covariate", "rin").genes.p_value
    assert (p_values < 0.05).mean() == pytest.approx(0.05, abs=0.02)
    uneven = ("run", tmp_path / "t.csv", "-o", tmp_path / "o", *options, "--subject", "donor")
    assert "spread so unevenly" in refusal(*uneven)


def test_time_as_a_covariate_takes_out_a_straight_trend(run, tmp_path):
    table = pd.read_csv(SUBJECTS, index_col=0)[:40]
    options = ("--samples", RESULTS / "subjects.samples.tsv", "--covariate", "time", *NO_FIT)
    factors = []
    for slope in (0, 0.5):
        (table + slope * SHEET.time).to_csv(tmp_path / "t.csv")
        factors.append(run(tmp_path / "t.csv", *options).genes.log_bayes_factor[table.index])
    assert np.allclose(*factors, atol=2e-3)


def test_an_empty_sample_is_named(run, by_subject, tmp_path):
    assert not warned(by_subject, "Mostly missing")
    table = pd.read_csv(SUBJECTS, index_col=0)
    table.loc[table.index[30:], "P2_ZT8"] = np.nan
    table.to_csv(tmp_path / "t.csv")
    assert warned(run(tmp_path / "t.csv", *NO_FIT), "as the others: sample 'P2_ZT8'")

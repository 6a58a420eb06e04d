"""Evidence that learns from the genome: counts, subjects, covariates and the checks of samples."""

import shutil

import numpy as np
import pandas as pd
import pytest
from program import (
    CLEAN,
    EVIDENCE_ONLY,
    INPUTS,
    NO_FIT,
    Run,
    gpcycle,
    read_table,
    refusal,
    simulate,
    times,
)

RESULTS = INPUTS / "results"
SUBJECTS = RESULTS / "subjects.csv"
SHEET = read_table(RESULTS / "subjects.samples.tsv")
LIKE_REAL = ("--noise", "white", "--noise-spread", 0.4)
SIX_BY_THREE = (*times(0, 4, 6), "--replicates", 3)


def calls(result, kind):
    return result.genes.periodic[result.genes.index.str.startswith(kind)].sum()


def warned(result, words):
    return any(words in warning for warning in result.summary["warnings"])


def samples_of(result):
    return read_table(result.folder / "samples.tsv")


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


@pytest.mark.parametrize("evidence", ["auto", "genome"])
def test_a_wide_range_finds_its_ends(run, evidence):
    result = run(RESULTS / "period_8_24.csv", "--period", "8:24", "--evidence", evidence)
    assert calls(result, "cyc") >= 18 and calls(result, "flat") <= 3


def test_a_harmonic_that_dominates_is_named(run, clean):
    result = run(RESULTS / "twelve_hour.csv")
    assert (result.genes.filter(like="cyc", axis=0).strongest_harmonic == 2).all()
    assert "In 30 of the called genes a harmonic" in (result.folder / "report.html").read_text()
    assert clean.genes.strongest_harmonic["gene02"] == 1


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    """Genes of unequal levels and noise, whose rhythms are mostly among the high ones."""
    folder = tmp_path_factory.mktemp("real")
    truth = simulate(
        folder / "s.tsv", "--genes", 2600, "--rhythmic", 0.4, *LIKE_REAL, *SIX_BY_THREE
    )
    table = read_table(folder / "s.tsv")
    table.columns = [f"ZT{4 * (i // 3)}_{i % 3 + 1}" for i in range(18)]
    table = table[(truth.periodic == 0) | (table.mean(axis=1) > 7)]
    table.to_csv(folder / "s.csv")
    return table, Run(folder / "s.csv", folder / "run", *EVIDENCE_ONLY)


def test_the_prior_and_the_weights_are_shown_and_used(real):
    genes = real[1].genes
    assert real[1].summary["settings"]["evidence"] == "genome"
    assert 3 < real[1].summary["variance_prior"]["degrees_of_freedom"] < 12
    trend = 0.25 + 0.75 * 2 ** (1 - genes["mean"] / 2)
    assert np.log(genes.prior_sd / trend).abs().median() < 0.15
    assert genes.p_weight[genes["mean"] > 8].mean() > 3 * genes.p_weight[genes["mean"] < 6].mean()
    weighted = genes.p_value / genes.p_weight
    assert (weighted.diff().dropna() >= -1e-6 * weighted[1:]).all()
    expected = (weighted * len(genes) / genes["rank"])[::-1].cummin()[::-1].clip(upper=1)
    assert np.allclose(genes.q_value, expected, rtol=1e-5, atol=0)


def test_the_order_of_the_rows_and_the_unit_do_not_matter(real, run, tmp_path):
    table, first = real
    table.sample(frac=1, random_state=1).to_csv(tmp_path / "shuffled.csv")
    again = run(tmp_path / "shuffled.csv", *EVIDENCE_ONLY).genes.drop(columns="input_row")
    pd.testing.assert_frame_equal(again, first.genes[again.columns], check_exact=True)
    (table * 1e150).to_csv(tmp_path / "huge.csv")
    huge = run(tmp_path / "huge.csv", *NO_FIT).genes.loc[again.index]
    assert np.allclose(huge.q_value, again.q_value, rtol=0.01, atol=0)


def test_the_last_bit_of_a_value_does_not_matter(run, tmp_path):
    """R reads some decimals one bit away from where other readers do."""
    simulate(tmp_path / "plain.tsv", "--genes", 8000, "--noise-spread", 0.5)
    table = read_table(tmp_path / "plain.tsv", float_precision="round_trip")
    np.nextafter(table, np.inf).to_csv(tmp_path / "nudged.csv")
    plain, nudged = (run(tmp_path / name, *NO_FIT).genes for name in ("plain.tsv", "nudged.csv"))
    for column in ("log_bayes_factor", "prior_sd"):
        assert np.allclose(nudged[column][plain.index], plain[column], rtol=1e-5, atol=1e-5), column


def test_rows_that_lost_their_scale_or_level_are_recognised(real, run, tmp_path):
    centred = real[0].sub(real[0].mean(axis=1), axis=0)
    centred.div(centred.std(axis=1), axis=0).round(3).to_csv(tmp_path / "z.csv")
    scored = run(tmp_path / "z.csv", *NO_FIT)
    assert "tested alone" in scored.stderr
    assert scored.bytes == run(tmp_path / "z.csv", *NO_FIT, "--evidence", "gene").bytes
    centred.sub(centred.iloc[:, 0], axis=0).to_csv(tmp_path / "ratios.csv")
    genes = run(tmp_path / "ratios.csv", *NO_FIT).genes
    assert genes.prior_sd.nunique() == 1 and (genes.p_weight == 1).all()


def test_an_outlying_sample_is_named(real, run, tmp_path):
    table, first = real
    samples = samples_of(first)
    others = (table.sum(axis=1).to_numpy()[:, None] - table) / 17
    assert np.allclose(samples.correlation, table.corrwith(others))
    scaled = table.sub(table.mean(axis=1), axis=0).div(table.std(axis=1, ddof=0), axis=0)
    _, sizes, directions = np.linalg.svd(scaled / len(table) ** 0.5, full_matrices=False)
    assert np.allclose(samples.pc1.abs(), abs(sizes[0] * directions[0]), atol=1e-5)
    assert not samples.outlier.any() and not warned(first, "Outlying")

    noisy = table.assign(ZT8_2=table.ZT8_2 + np.random.default_rng(1).normal(0, 1.5, len(table)))
    noisy.to_csv(tmp_path / "noisy.csv")
    result = run(tmp_path / "noisy.csv", *NO_FIT)
    assert warned(result, "Outlying sample: 'ZT8_2',") and samples_of(result).outlier.sum() == 1


def test_a_users_own_samples_file_is_kept(tmp_path):
    sheet = shutil.copy(RESULTS / "subjects.samples.tsv", tmp_path / "samples.tsv")
    for options in (("--samples", sheet), ()):
        assert "samples.checks.tsv" in Run(SUBJECTS, tmp_path, *NO_FIT, *options).stderr
        assert read_table(sheet).equals(SHEET)
    assert "size_factor" in read_table(tmp_path / "samples.checks.tsv")


def test_too_few_genes_to_learn_from(tmp_path):
    assert "at least 20" in refusal("run", CLEAN, "-o", tmp_path, "--evidence", "genome")


def test_overtones_of_rhythms_that_peak_together_are_no_sample_effect(run, tmp_path):
    shape = ("--phase", 3, "--period", 24, "--waveform", "peak", "--amplitude", "2:5")
    design = ("--genes", 2000, "--rhythmic", 0.4, *times(0, 4, 12))
    truth = simulate(tmp_path / "s.tsv", *design, *shape, *LIKE_REAL)
    genes = run(tmp_path / "s.tsv", *NO_FIT).genes
    assert genes.periodic[truth.index[truth.periodic == 1]].mean() > 0.85


def test_sample_effects_are_learnt(real, run, tmp_path):
    table = real[0]
    effect = np.resize([1, -1], 18) + np.cos(np.repeat(np.arange(6), 3) * np.pi / 3)
    loadings = np.random.default_rng(1).normal(0, 0.5, len(table))
    (table + np.outer(loadings, effect)).to_csv(tmp_path / "batch.csv")
    truly = real[1].genes.query("q_value < 0.01").index
    learnt, ignored = (
        run(tmp_path / "batch.csv", *NO_FIT, "--factors", count).genes.head(450).index
        for count in (2, 0)
    )
    assert learnt.isin(truly).mean() > ignored.isin(truly).mean() + 0.05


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


@pytest.mark.parametrize("options", [(), ("--evidence", "gene", "--period", "18:30")])
def test_the_strict_null_keeps_its_power_with_replicates(run, tmp_path, options):
    design = ("--genes", 1000, *times(0, 4, 12), "--replicates", 3, "--noise", "white")
    truth = simulate(tmp_path / "s.tsv", *design, "--amplitude", 3, "--waveform", "cosine")
    genes = run(tmp_path / "s.tsv", *NO_FIT, "--null", "strict", *options).genes
    assert genes.periodic[truth.periodic == 1].mean() > 0.7
    assert genes.periodic[truth.periodic == 0].sum() <= 2


def test_trends_in_a_single_day_are_not_rhythms_if_drift_is_allowed_for(run, tmp_path):
    options = (*NO_FIT, "--null", "drift")
    design = ("--genes", 3000, "--rhythmic", 0.3, *SIX_BY_THREE)
    truth = simulate(tmp_path / "s.tsv", *design, "--noise", "mixed")
    result = run(tmp_path / "s.tsv", *options)
    called = truth.periodic[result.genes.periodic == 1]
    assert called.mean() > 0.9 and called.sum() > 650
    assert "rise or fall through the record" in result.stderr
    simulate(tmp_path / "s.tsv", *design, "--noise", "white", "--waveform", "cosine")
    assert "through the record" not in run(tmp_path / "s.tsv", *options).stderr


def test_time_as_a_covariate_takes_out_a_straight_trend(run, tmp_path):
    table = pd.read_csv(SUBJECTS, index_col=0)[:40]
    options = ("--samples", RESULTS / "subjects.samples.tsv", "--covariate", "time", *NO_FIT)
    factors = []
    for slope in (0, 0.5):
        (table + slope * SHEET.time).to_csv(tmp_path / "t.csv")
        factors.append(run(tmp_path / "t.csv", *options).genes.log_bayes_factor[table.index])
    assert np.allclose(*factors, atol=2e-3)


def test_a_moderate_share_of_noise_in_common_is_noticed(run, tmp_path):
    chance = np.random.default_rng(1)
    values = 0.6 * chance.normal(size=(400, 12)).repeat(3, 1) + 0.8 * chance.normal(size=(400, 36))
    table = pd.DataFrame(values + 9, columns=np.repeat(np.arange(0, 48, 4), 3))
    table.rename(index="g{}".format).to_csv(tmp_path / "t.csv")
    assert warned(run(tmp_path / "t.csv", *NO_FIT), "--replicates shared")


def test_an_empty_sample_is_named(run, by_subject, tmp_path):
    assert not warned(by_subject, "Mostly missing")
    table = pd.read_csv(SUBJECTS, index_col=0)
    table.loc[table.index[30:], "P2_ZT8"] = np.nan
    table.to_csv(tmp_path / "t.csv")
    assert warned(run(tmp_path / "t.csv", *NO_FIT), "as the others: sample 'P2_ZT8'")


def test_intensities_are_not_sent_to_an_option_that_would_be_refused(run, tmp_path):
    values = 2 ** np.random.default_rng(1).normal(9, 3, (60, 1)) * np.linspace(1, 1.3, 12)
    table = pd.DataFrame(values, columns=np.arange(0, 48, 4))
    table.rename(index="g{}".format).to_csv(tmp_path / "t.csv")
    result = run(tmp_path / "t.csv", *NO_FIT, "--zeros", "missing")
    assert warned(result, "Give --log2") and not warned(result, "raw counts, whose")


COUNTS = ("--counts", "--libraries", "0.5:2")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("made", "options"),
    [
        ((), ()),
        ((*COUNTS, "--phase", "2:6", "--period", 24), ("--counts",)),
        (("--subjects", 3, "--missing", 0.1), ("--subject", "subject")),
        (("--rhythmic", 0.7), ()),
    ],
    ids=[
        "unequal variances",
        "counts that peak together",
        "subjects and gaps",
        "most are rhythmic",
    ],
)
def test_false_calls_and_p_values_hold_their_levels(run, tmp_path, made, options):
    false = []
    for seed, design in enumerate((SIX_BY_THREE, times(0, 4, 12), times(0, 2, 24))):
        size = ("--genes", 8000, "--seed", seed)
        truth = simulate(tmp_path / "s.tsv", *size, *LIKE_REAL, *design, *made)
        genes = run(tmp_path / "s.tsv", *NO_FIT, *options).genes.dropna(subset="p_value")
        null = truth.periodic[genes.index] == 0
        # The overtones of many rhythms swell the prior, which errs on the safe side.
        assert (
            (0.03 if "--rhythmic" in made else 0.04) <= (genes.p_value[null] < 0.05).mean() <= 0.06
        )
        assert genes.periodic[~null].mean() > 0.45
        false.append(null[genes.periodic == 1].mean())
    assert np.mean(false) <= 0.06

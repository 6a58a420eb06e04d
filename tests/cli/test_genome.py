"""Evidence that learns from the genome: its prior, its sample effects and its nulls."""

import shutil

import numpy as np
import pandas as pd
import pytest
from genomes import LIKE_REAL, RESULTS, SHEET, SIX_BY_THREE, SUBJECTS, calls, samples_of, warned
from program import CLEAN, EVIDENCE_ONLY, NO_FIT, Run, read_table, refusal, simulate, times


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


def test_a_moderate_share_of_noise_in_common_is_noticed(run, tmp_path):
    chance = np.random.default_rng(1)
    values = 0.6 * chance.normal(size=(400, 12)).repeat(3, 1) + 0.8 * chance.normal(size=(400, 36))
    table = pd.DataFrame(values + 9, columns=np.repeat(np.arange(0, 48, 4), 3))
    table.rename(index="g{}".format).to_csv(tmp_path / "t.csv")
    assert warned(run(tmp_path / "t.csv", *NO_FIT), "--replicates shared")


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

"""`run`: its results, their independence of how it was run, its options and its labels."""

import hashlib
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from program import (
    CLEAN,
    DATA,
    INPUTS,
    ROOT,
    STUDY,
    command,
    gpcycle,
    read_table,
    refusal,
    simulate,
    times,
)

CONTRACT = """status rank periodic ratio ratio_sd ratio_latent ratio_latent_sd period
    variance_periodic lengthscale_periodic variance_aperiodic lengthscale_aperiodic noise_variance
    deviance log_bayes_factor p_value q_value phase amplitude mean reference"""
OF_THE_GENOME = ["rank", "periodic", "q_value", "input_row"]


def test_results_match_the_reference(clean):
    expected = read_table(DATA / "clean.fits.tsv")
    genes = clean.genes.loc[expected.index]
    assert list(genes.columns[:21]) == CONTRACT.split()
    assert np.allclose(genes.deviance, expected.deviance, atol=1e-3, rtol=0)
    assert np.allclose(genes.log_bayes_factor, expected.log_bayes_factor, atol=1e-3, rtol=0)
    assert np.allclose(genes.ratio, expected.ratio, atol=0.005, rtol=0)
    assert list(clean.genes["rank"]) == list(range(1, 13))
    assert clean.genes.log_bayes_factor.is_monotonic_decreasing
    assert (clean.genes.periodic == (clean.genes.q_value < 0.05)).all()


def test_summary_and_hdf5_agree_with_the_table(clean):
    genes, summary = clean.genes, clean.summary
    assert summary["selected"] == genes.periodic.sum()
    assert summary["confusion"]["both"] == (genes.periodic & genes.reference).sum()
    assert sum(summary["confusion"].values()) == summary["genes"] == 12
    assert summary["input"]["sha256"] == hashlib.sha256(CLEAN.read_bytes()).hexdigest()
    assert summary["labels"]["origin"] == "computed" and "computed" in clean.stdout
    assert summary["settings"]["period"] == [20, 28] and summary["settings"]["null"] == "white"
    with h5py.File(clean.folder / "results.h5") as results:
        assert list(results["id"].asstr()) == list(genes.index)
        for name in genes.columns.drop("status"):
            assert np.allclose(results[name], genes[name], rtol=1e-6, atol=0, equal_nan=True)
        assert np.array_equal(results["data/values"], read_table(CLEAN))


@pytest.mark.parametrize(("ranks", "threads"), [(0, 1), (0, 3), (2, 1), (3, 2), (5, 1)])
def test_results_are_identical_however_they_are_computed(genome, run, ranks, threads):
    table, whole = genome
    result = run(table, "--threads", threads, ranks=ranks)
    assert result.bytes == whole.bytes
    assert result.summary["execution"]["ranks"] == max(ranks, 1)


def test_more_ranks_than_genes(run, tmp_path):
    read_table(CLEAN).head(2).to_csv(tmp_path / "two.csv")
    assert run(tmp_path / "two.csv", ranks=5).bytes == run(tmp_path / "two.csv").bytes


def test_a_gene_tested_alone_does_not_depend_on_its_neighbours(genome, run, tmp_path):
    table, alone = genome[0], ("--evidence", "gene")
    whole = run(table, *alone)
    read_table(table, dtype=str).sample(300, random_state=1).to_csv(tmp_path / "some.csv")
    some = run(tmp_path / "some.csv", *alone).genes.drop(columns=OF_THE_GENOME)
    pd.testing.assert_frame_equal(some, whole.genes.loc[some.index, some.columns], check_exact=True)


@pytest.mark.parametrize(
    ("design", "period", "options"),
    [
        (times(0, 2, 11), 24, ()),
        ((*times(0, 4, 6), "--replicates", 3), 24, ()),
        ((*times(0, 4, 12), "--replicates", 3, "--missing", 0.15), 25, ()),
        (times(0, 10, 25), 90, ("--period", "60:120")),
        (times(0, 2, 24), 12, ("--period", "12")),
        (times(0, 0.5, 96), 23, ("--nu", "2.5", "--nu-aperiodic", "0.5")),
    ],
)
def test_a_planted_rhythm_is_recovered(run, tmp_path, design, period, options):
    shape = ("--waveform", "cosine", "--noise", "white", "--amplitude", 6, "--period", period)
    truth = simulate(tmp_path / "s.tsv", "--genes", 40, "--rhythmic", 0.5, *shape, *design)
    genes = run(tmp_path / "s.tsv", *options).genes.loc[truth.index]
    planted, truly = genes[truth.periodic == 1], truth[truth.periodic == 1]
    assert planted.periodic.all() and genes.periodic.sum() <= len(planted) + 3
    assert planted.ratio.median() > 0.85
    assert planted.period_mean.median() == pytest.approx(period, rel=0.02)
    # Centring a single cycle draws the paper's estimate towards the length of the record.
    assert planted.period.median() == pytest.approx(period, rel=0.1)
    assert planted.amplitude.median() == pytest.approx(3, rel=0.1)
    turns = (planted.peak_time - truly.phase) / period
    assert (turns - turns.round()).abs().median() < 0.02


@pytest.mark.slow
def test_a_design_too_large_for_the_table_works_and_is_announced(run, tmp_path):
    shape = ("--waveform", "cosine", "--rhythmic", 1, "--amplitude", 4, "--missing", 0.02)
    truth = simulate(tmp_path / "s.tsv", "--genes", 4, *shape, *times(0, 2, 56))
    result = run(tmp_path / "s.tsv", "--period", "5:52")
    assert result.summary["execution"]["path"] == "exact" and "far slower" in result.stderr
    assert (result.genes.period - truth.period).abs().max() < 0.5


def test_each_instruction_set_gives_the_same_fits(clean, run):
    for name in ("baseline", clean.summary["execution"]["isa"]):
        result = run(CLEAN, "--isa", name, ranks=2)
        assert result.summary["execution"]["isa"] == name
        assert (result.genes.deviance - clean.genes.deviance).abs().max() < 1e-3
        assert result.bytes == run(CLEAN, "--isa", name).bytes


def test_minutes_are_converted_only_for_the_default_period(clean, run, tmp_path):
    table = read_table(CLEAN)
    table.columns = [f"{int(hour) * 60}min" for hour in table.columns]
    table.to_csv(tmp_path / "minutes.csv")
    converted = run(tmp_path / "minutes.csv")
    assert converted.bytes == clean.bytes and "converted from min to h" in converted.stderr
    kept = run(tmp_path / "minutes.csv", "--period", "1200:1680").genes
    assert np.allclose(kept.phase / 60, clean.genes.phase[kept.index], atol=0.05)
    assert "--time-unit" in refusal("run", tmp_path / "minutes.csv", "-o", tmp_path, "--period", 24)


def test_counts_get_a_warning_and_log2_undoes_them(clean, run, tmp_path):
    (2 ** read_table(CLEAN)).round().astype(int).to_csv(tmp_path / "counts.csv")
    assert "--log2" in run(tmp_path / "counts.csv").stderr
    logged = run(tmp_path / "counts.csv", "--log2")
    assert not logged.summary["warnings"]
    assert (logged.genes.log_bayes_factor - clean.genes.log_bayes_factor).abs().max() < 1e-3


def test_metacycle_format(run):
    result = run(INPUTS / "same_as_clean" / "ct_prefix.csv", "--format", "metacycle")
    table = pd.read_csv(result.folder / "meta2d_ct_prefix.csv", index_col="CycID")
    names = {"pvalue": "p_value", "BH.Q": "q_value", "period": "period_mean", "phase": "phase"}
    names |= {"Base": "mean", "AMP": "amplitude", "rAMP": "relative_amplitude"}
    assert list(table.columns) == [f"meta2d_{name}" for name in names]
    assert np.array_equal(table, result.genes.sort_index()[list(names.values())])


def test_metacycles_relative_amplitude_for_any_baseline(run, tmp_path):
    table = read_table(CLEAN)
    table = table.sub(table.mean(axis=1) - np.resize([-8, -0.5, 0, 0.25], len(table)), axis=0)
    table.to_csv(tmp_path / "t.csv")
    folder = run(tmp_path / "t.csv", "--format", "metacycle").folder
    written = pd.read_csv(folder / "meta2d_t.csv")
    divisors = np.resize([8, 1, 1, 1], len(table))
    assert written.meta2d_rAMP.to_numpy() == pytest.approx(written.meta2d_AMP / divisors, rel=1e-5)


def test_a_strand_is_no_formula(run, tmp_path):
    cells = ["+", "-", "+;+", "-;-;-", ".", "+cmd", "-2+3", "+;=1", *"abcd"]
    read_table(CLEAN).assign(strand=cells).to_csv(tmp_path / "t.csv")
    guarded = [*cells[:5], "'+cmd", "'-2+3", "'+;=1", *"abcd"]
    assert list(run(tmp_path / "t.csv").genes.sort_values("input_row").strand) == guarded


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("draws = 1_200", "draws", 1200),
        ("seed = 0x10", "seed", 16),
        ("run.top = +3", "top", 3),
        ('"max-time" = 01:30:00', "max-time", "01:30:00"),
        (r'missing = "a\u00e9\"#\\" # a comment', "missing", 'aé"#\\'),
        (r"missing = 'a\n'", "missing", r"a\n"),
        ('missing = """\nno #\\\n  value = [1"""\ntop = 2', "missing", "no #value = [1"),
        ("missing = '''it's'''", "missing", "it's"),
        ('missing = [\n "a]", # one\n 2.5,\n]', "missing", "a],2.5"),
        # These are no TOML, but have always been read.
        ("missing = bare", "missing", "bare"),
        (r'missing = "C:\data"', "missing", r"C:\data"),
    ],
)
def test_the_config_is_toml(run, tmp_path, text, key, value):
    (tmp_path / "c.toml").write_text(text)
    result = run(CLEAN, "--config", tmp_path / "c.toml", "--period", 24, "--no-report")
    assert result.summary["settings"][key] == value


@pytest.mark.parametrize(
    "text",
    [
        "gene02\ngene05\nnowhere\n",
        "Probe set\r\ngene02\r\ngene05\r\nnowhere",
        "id,label\ngene01,0\ngene02,1\ngene05,1\nnowhere,1\n",
        "gene01\tFALSE\ngene02\tTRUE\ngene05\tyes\nnowhere\tno\n",
        '"","x"\n"1","gene02"\n"2","gene05"\n"3","nowhere"\n',
        "GeneID\tPeriod\tpMMC-Beta\ngene02\t24\t1E-3\ngene05\t23\t.04\ngene01\t22\t.6\nnowhere\t2\t0",
    ],
)
def test_labels_from_a_file(run, tmp_path, text):
    (tmp_path / "labels.txt").write_text(text)
    result = run(CLEAN, "--labels", tmp_path / "labels.txt")
    assert sorted(result.genes.index[result.genes.reference == 1]) == ["gene02", "gene05"]
    assert result.summary["labels"]["origin"] == "supplied" and "supplied" in result.stdout
    assert "1 label in" in result.stderr and "'nowhere'" in result.stderr


def test_scores_are_not_taken_for_labels(tmp_path):
    (tmp_path / "p.csv").write_text("id,p\ngene01,0.3\ngene02,0.01\n")
    assert "label" in refusal("run", CLEAN, "-o", tmp_path, "--labels", tmp_path / "p.csv")


def test_flags_win_over_the_config(run, tmp_path):
    assert run(CLEAN, "--config", STUDY, "--quantile", 0.75).summary["selected"] == 3
    config = tmp_path / "c.toml"
    config.write_text(
        '[run]\nrank_by = "ratio" # why\nperiod = [\n 22,\n 26,\n]\nlog2 = true\ntop=2'
    )
    settings = run(CLEAN, "--config", config, "--top", 5).summary["settings"]
    assert [settings[key] for key in ("rank-by", "period", "log2", "top")] == [
        "ratio",
        [22, 26],
        True,
        5,
    ]
    config.write_text("top = 2\nstrats = 5\n")
    message = refusal("run", CLEAN, "-o", tmp_path, "--config", config)
    assert "line 2" in message and "Did you mean 'starts'" in message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--top", 3, "--fdr", 0.1), "only one of"),
        (("--period", "28:20"), "lower end first"),
        (("--period", "20-28"), "20:28"),
        (("--fdr", "nan"), "--fdr"),
        (("--draws", 10**7), "limit"),
        (("--harmonics", 1000), "limit"),
        (("--domain", "30:70"), "must cover"),
        (("--treads", 2), "--threads"),
    ],
)
@pytest.mark.parametrize("ranks", [0, 2])
def test_bad_options_are_refused_before_anything_is_written(tmp_path, options, words, ranks):
    assert words in refusal("run", CLEAN, "-o", tmp_path / "out", *options, ranks=ranks)
    assert not (tmp_path / "out").exists()


def test_progress_reads_well_in_a_log(genome):
    lines = [line for line in genome[1].stderr.split("\n") if " left" in line]
    assert lines[-1].startswith("3000 of 3000 genes (100%)") and "a second" in lines[-1]
    assert "\r" not in genome[1].stderr and "\033" not in genome[1].stderr


def test_a_lost_standard_output_is_a_failure(tmp_path):
    with Path("/dev/full").open("w") as full:
        arguments = command("import", CLEAN, "-o", tmp_path / "s.h5")
        assert subprocess.run(arguments, stdout=full, check=False).returncode == 1


@pytest.mark.parametrize(
    "name",
    [
        "run",
        "compare",
        "inspect",
        "import",
        "plot",
        "decompose",
        "simulate",
        "benchmark",
        "kernels",
    ],
)
def test_the_reference_lists_every_option(name):
    reference = (ROOT / "docs" / "reference.md").read_text()
    words = gpcycle(name, "--help").stdout.replace(",", " ").replace(")", " ").split()
    options = {word for word in words if word.startswith("--")} - {"--help", "--output"}
    assert "--config" in options
    assert [option for option in sorted(options) if f"`{option}" not in reference] == []


def test_the_reference_lists_every_column(clean):
    reference = (ROOT / "docs" / "reference.md").read_text()
    assert [
        name
        for name in [*clean.genes, *read_table(clean.folder / "samples.tsv")]
        if f"`{name}`" not in reference
    ] == []

"""Every option of every subcommand changes the result, as docs/reference.md promises.

A case is a command, an option to add to it and a promise about the outcome, given the outcome
without the option. The promise must be false without the option, so no case can pass idly.
"""

import ast
import functools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from option_inputs import DAYS, SERIES, TABLE, write_inputs
from outcome import Outcome
from program import CLEAN, ROOT, command, gpcycle, read_table
from promises import (
    averages,
    bounds,
    calls_best,
    has_control_treated,
    has_two_replicates,
    is_a_sinusoid,
    is_negative_binomial,
    is_planted_cosine,
    is_silent,
    labels_tpm,
    lacks_first_cell,
    lag_one,
    moves,
    ranks_by,
    reads_clean,
    reads_series,
    reads_times,
    redraws,
    refits,
    same,
    spans_three_cycles_of_12,
    spread,
    trains_on_30,
)

# A fixed period makes calibration, most of a small run's cost, several times cheaper.
RUN = "run ../clean.csv --period 24"
MANY = "run ../many.tsv --period 22:26"
COMPARE = "compare ../two.tsv"
CONDITIONS = "simulate --genes 300 --conditions 2 --rhythmic 1 --noise white"
DECOMPOSE = "decompose ../series.csv --period 8"
SIMULATE = "simulate --genes 300"
BENCHMARK = "benchmark --repeats 2 --random-starts 1"
PLOT = "plot ../finished gene02"


def reading(name):
    """The cases that `run` and `import` share."""
    clean, every_3h = f"{name} ../clean.csv", 3 * DAYS[:13]
    return [
        (clean, "--times " + ",".join(map(str, every_3h)), reads_times(every_3h)),
        (f"{name} ../named.csv", "--samples ../samples.csv", reads_times(every_3h)),
        (clean, "--window 30:59", reads_times(range(30, 60, 4))),
        (clean, "--columns [345]*", reads_times(range(30, 60, 4))),
        (f"{name} ../twice.csv --repeats replicates", "--repeats days", reads_times(4 * DAYS[:12])),
        (
            f"{name} ../square.h5 --layout genes-in-rows",
            "--layout times-in-rows",
            lambda new, _: same(new.data, TABLE.iloc[:, :12]),
        ),
        (f"{name} ../clean.xlsx --sheet 1", "--sheet second", reads_clean),
        (f"{name} ../clean.cp1251", "--encoding cp1251", lambda new, _: "ген" in new.data.index),
        (f"{name} ../clean.comma --decimal point", "--decimal comma", reads_clean),
        (clean, "--missing 21.77", lacks_first_cell),
        (
            f"{name} ../long.csv --value-column y",
            "--id-column alias",
            lambda new, _: new.data.index[0] == "GENE01",
        ),
        (
            f"{name} ../long.csv --value-column y",
            "--time-column hours",
            reads_times(TABLE.columns.astype(int) + 24),
        ),
        (f"{name} ../long.csv --value-column z", "--value-column y", reads_clean),
        (f"{name} ../dated.csv --dates mdy", "--dates dmy", reads_times(6 * DAYS[:13])),
    ]


def twinned(base):
    """Compares a file with its copy."""
    return re.sub(r" \.\./(\S+)", r" ../\1 ../twin/\1", base, count=1)


FIT = ("deviance", "noise_variance")
EVIDENCE = ("log_bayes_factor",)
THETA_P, THETA_A = "lengthscale_periodic", "lengthscale_aperiodic"
NO_APERIODIC = f"{DECOMPOSE} --parts periodic"

# fmt: off
CASES = [
    (RUN, "--config ../run.toml", calls_best(3)),
    (f"{RUN} --period 20:28", "--period 22:25", bounds(22, 25, "period", "period_mean")),
    (RUN, "--rank-by ratio", ranks_by("ratio")),
    (RUN, "--rank-by ratio_latent", ranks_by("ratio_latent")),
    (RUN, "--fdr 0.01", lambda new, _: same(new.genes.periodic, new.genes.q_value < 0.01)),
    (RUN, "--top 3", calls_best(3)),
    (RUN, "--quantile 0.5", calls_best(6)),
    (RUN, "--labels ../labels.txt",
     lambda new, _: list(new.genes.query("reference == 1").index) == ["gene10", "gene11"]),
    (RUN, "--labels arser", moves("reference_p_value", keeps=("cosopt_pmmc_beta", *FIT))),
    (RUN, "--labels-top 2",
     lambda new, _: same(new.genes.reference, new.genes.reference_p_value.rank() <= 2)),
    *[(f"{base} --period 24", *rest) for base, *rest in reading("run")],
    ("run ../hours.csv", "--time-unit min",
     lambda new, old: same(new.data.columns, 60 * old.data.columns)
     and same(new.genes.period_mean / 60, old.genes.period_mean, 0.01)),
    (RUN, "--log2", lambda new, _: same(new.genes["mean"], np.log2(TABLE + 1).mean(axis=1), 1e-5)),
    (f"{RUN} --log2", "--log2-offset 9",
     lambda new, _: same(new.genes["mean"], np.log2(TABLE + 9).mean(axis=1), 1e-5)),
    (MANY, "--evidence gene",
     lambda *both: both[0].genes.prior_sd.isna().all() and moves("p_value", keeps=FIT)(*both)),
    (RUN, "--counts",
     lambda new, _: same(new.genes["mean"], np.log2(TABLE + 2).mean(axis=1), 0.01)),
    (RUN, "--annotation ../symbols.csv",
     lambda new, _: dict(new.genes.iloc[:, -1].dropna()) == {"gene02": "CCA1", "gene05": "LHY"}),
    (RUN, "--harmonics 1", moves("deviance")),
    (RUN, "--nu 0.5", moves("deviance")),
    (RUN, "--nu-periodic 0.5", moves("deviance")),
    (RUN, "--nu-aperiodic 0.5", moves("deviance")),
    (RUN, "--lengthscale 20:30", bounds(20, 30, THETA_P, THETA_A)),
    (RUN, "--lengthscale-periodic 20:30", bounds(20, 30, THETA_P, frees=THETA_A)),
    (RUN, "--lengthscale-aperiodic 20:30", bounds(20, 30, THETA_A, frees=THETA_P)),
    (RUN, "--noise-variance 0.2:0.3", bounds(0.2, 0.3, "noise_variance")),
    (RUN, "--domain 0:100", moves("deviance")),
    (MANY, "--starts 1", lambda new, old: (new.deviances - old.deviances).sum() > 1),
    (RUN, "--draws 10", moves("ratio", keeps=FIT + EVIDENCE)),
    (RUN, "--seed 2", lambda *both: moves("ratio")(*both) and moves("p_value")(*both)),
    (MANY, "--full-search",
     lambda new, old: not same(new.deviances, old.deviances)
     and (new.deviances < old.deviances + 1e-3).all()),
    (RUN, "--exact",
     lambda new, old: new.summary["execution"]["path"] == "exact"
     and 0 < abs(new.deviances - old.deviances).max() < 1e-3),
    (RUN, "--format metacycle", lambda new, _: (new.out / "meta2d_clean.csv").exists()),
    (RUN, "--no-report", lambda new, _: not (new.out / "report.html").exists()),
    (RUN, "--quiet", is_silent),

    (COMPARE, "--config ../compare.toml", has_control_treated),
    (COMPARE, "--control treated", has_control_treated),
    (COMPARE, "--period 22:25", bounds(22, 25, "period")),
    (COMPARE, "--fdr 0.5", lambda new, _: same(new.genes.different, new.genes.q_value < 0.5)),
    (COMPARE, "--evidence gene", moves("p_value")),
    (COMPARE, "--factors 1", moves("p_value")),
    (COMPARE, "--no-report", lambda new, _: not (new.out / "report.html").exists()),
    (COMPARE, "--quiet", is_silent),
    *[(twinned(base), *rest) for base, *rest in reading("compare")],
    (twinned("compare ../hours.csv"), "--time-unit min",
     lambda new, old: same(new.genes.period / 60, old.genes.period, 0.01)),
    (twinned("compare ../clean.csv"), "--log2", averages(np.log2(TABLE + 1))),
    (twinned("compare ../clean.csv --log2"), "--log2-offset 9", averages(np.log2(TABLE + 9))),
    (twinned("compare ../clean.csv"), "--annotation ../symbols.csv",
     lambda new, _: dict(new.genes.iloc[:, -1].dropna()) == {"gene02": "CCA1", "gene05": "LHY"}),

    ("import ../clean.csv", "--config ../import.toml", lacks_first_cell),
    *reading("import"),

    ("inspect ../clean.csv", "--config ../inspect.toml",
     lambda new, _: "1 missing" in new.done.stdout),

    (PLOT, "--config ../plot.toml", labels_tpm),
    (PLOT, "--value-label TPM", labels_tpm),

    (DECOMPOSE, "--config ../decompose.toml", trains_on_30),
    (f"{DECOMPOSE} --period 5", "--period 6:10",
     lambda new, _: same(new.parameters["period"], 8, 0.1)),
    (DECOMPOSE, "--forecast 10", lambda new, _: same(new.curves.index[-1], DAYS[-1] + 10, 1e-9)),
    (DECOMPOSE, "--holdout 5",
     lambda new, _: same(new.points.held_out, DAYS >= 35) and new.summary["holdout_rmse"] < 0.3),
    (DECOMPOSE, "--train 30", trains_on_30),
    ("decompose ../columns.csv --period 8 --time-column 1 --value-column 2", "--time-column later",
     lambda new, _: same(new.points.index, DAYS + 100)),
    ("decompose ../columns.csv --period 8 --time-column 1 --value-column 4", "--value-column value",
     reads_series),
    ("decompose ../series.xlsx --period 8 --sheet 1", "--sheet second", reads_series),
    ("decompose ../columns.cp1251 --period 8 --value-column ряд", "--encoding cp1251",
     lambda new, _: same(new.points.value, -SERIES.value, 1e-9)),
    ("decompose ../series.comma --period 8 --decimal point", "--decimal comma", reads_series),
    (DECOMPOSE, f"--missing {SERIES.value[3]}", lambda new, _: new.summary["points"] == 39),
    ("decompose ../dated.series --period 200 --dates mdy", "--dates dmy",
     lambda new, _: same(np.diff(new.points.index), [0.25] * 39)),
    (DECOMPOSE, "--harmonics 1",
     lambda new, _: is_a_sinusoid(new.points.periodic_mean, 2 * np.pi * DAYS / 8, 1e-6)),
    (DECOMPOSE, "--nu 0.5", refits),
    (DECOMPOSE, "--nu-periodic 0.5", refits),
    (DECOMPOSE, "--nu-aperiodic 0.5", refits),
    (DECOMPOSE, "--parts periodic", lambda new, _: new.parameters["variance_aperiodic"] == 0),
    (DECOMPOSE, "--parts shared",
     lambda new, _: new.parameters[THETA_P] == new.parameters[THETA_A]
     and new.parameters["variance_periodic"] == new.parameters["variance_aperiodic"]),
    (NO_APERIODIC, "--constant",
     lambda new, _: (new.curves.aperiodic_high - new.curves.aperiodic_low).min() > 0.01
     and np.ptp(new.curves.aperiodic_mean) < 1e-6),
    (NO_APERIODIC, "--linear",
     lambda new, _: same(np.diff(new.points.aperiodic_mean), [0.1] * 39, 0.01)),
    (f"{DECOMPOSE} --period 10:14 --parts shared", "--starts 1",
     lambda new, old: new.summary["deviance"] > old.summary["deviance"] + 1),
    (DECOMPOSE, "--draws 10", lambda new, old: redraws(new, old) and not refits(new, old)),
    (DECOMPOSE, "--seed 2", redraws),

    (SIMULATE, "--config ../simulate.toml", has_two_replicates),
    (SIMULATE, "--truth known.tsv",
     lambda new, old: [path.name for path in new.folder.glob("*.tsv")] == ["known.tsv"]
     and read_table(new.folder / "known.tsv").equals(old.truth)),
    (SIMULATE, "--genes 7", lambda new, _: len(new.table) == len(new.truth) == 7),
    (SIMULATE, "--times 0,5,10,20", lambda new, _: list(new.table) == ["0", "5", "10", "20"]),
    (SIMULATE, "--replicates 2", has_two_replicates),
    (SIMULATE, "--rhythmic 0.6", lambda new, _: same(new.truth.periodic.mean(), 0.6, 0.1)),
    (SIMULATE, "--period 10:12",
     lambda new, _: new.truth.query("periodic == 1").period.between(10, 12).all()),
    (f"{SIMULATE} --rhythmic 1 --noise white --waveform cosine", "--amplitude 8:10",
     lambda new, old: new.truth.amplitude.between(4, 5).all() and is_planted_cosine(new, old)),
    (f"{SIMULATE} --rhythmic 1 --noise white", "--waveform cosine", is_planted_cosine),
    (f"{SIMULATE} --rhythmic 0 --noise white", "--noise correlated",
     lambda new, _: same(lag_one(new), 0.5, 0.06)),
    (SIMULATE, "--missing 0.2",
     lambda new, _: same(np.isnan(new.table.values).mean(), 0.2, 0.03)),
    (f"{SIMULATE} --rhythmic 1", "--phase 3:5", lambda new, _: new.truth.phase.between(3, 5).all()),
    (f"{SIMULATE} --rhythmic 0 --noise white", "--noise-spread 1",
     lambda new, _: same(np.log(new.table.std(axis=1)).std(), 1.1, 0.15)),
    (f"{SIMULATE} --rhythmic 0", "--counts", is_negative_binomial),
    (f"{SIMULATE} --rhythmic 0 --noise white", "--libraries 1:4",
     lambda new, _: same(np.quantile(new.table.mean(), [0, 1]), [10, 12], 0.25)),
    (f"{SIMULATE} --rhythmic 0 --noise white", "--subjects 4",
     lambda new, _: new.table.columns[5] == "subject2_time46"
     and same(new.table.corr().iloc[1, [2, 5]], [0, 0.8], 0.15)),
    (SIMULATE, "--conditions 3",
     lambda new, _: list(new.table)[:3] == [f"{name}_time26" for name in
                                            ("control", "treatedA", "treatedB")]),
    (CONDITIONS, "--changed 0.2", lambda new, _: same(new.truth.different.mean(), 0.2, 0.07)),
    (CONDITIONS, "--change loss",
     lambda new, _: set(new.truth.category) == {"same", "loss"}
     and same(spread(new, "treated")[new.truth.different == 1].mean(), 0.5, 0.03)),
    (f"{CONDITIONS} --rhythmic 0", "--mean-change 4",
     lambda new, _: same(new.table.filter(like="treated").mean(axis=1).std(), 2, 0.3)),
    (f"{CONDITIONS} --rhythmic 0", "--noise-change 3",
     lambda new, _: same(spread(new, "treated").mean() / spread(new, "control").mean(), 3, 0.2)),
    (f"{CONDITIONS} --rhythmic 0 --noise-change 9", "--noisy 0.3",
     lambda new, _: same((spread(new, "treated") > 1.5).mean(), 0.3, 0.08)),
    (SIMULATE, "--seed 2", lambda new, old: (new.table != old.table).values.mean() > 0.99),

    (BENCHMARK, "--config ../benchmark.toml", is_silent),
    (BENCHMARK, "--quiet", is_silent),
    (BENCHMARK, "--repeats 3",
     lambda new, old: not same(new.rmse.sd, old.rmse.sd) and "of 3 repeats" in new.done.stdout),
    (BENCHMARK, "--random-starts 3",
     lambda new, old: new.rmse["mean"]["GP 3/2"].mean() < old.rmse["mean"]["GP 3/2"].mean()
     and same(new.rmse.loc["COSOPT"], old.rmse.loc["COSOPT"])),
    (BENCHMARK, "--seed 2", lambda new, old: (new.rmse != old.rmse).all(axis=None)),

    ("kernels", "--config ../kernels.toml", spans_three_cycles_of_12),
    ("kernels", "--period 12", spans_three_cycles_of_12),
    ("kernels", "--harmonics 1",
     lambda new, _: is_a_sinusoid(new.kernel(1), np.linspace(0, 6 * np.pi, 361), 0.02)),
    # The panel's length scale is 2, and the curve has 361 points from 0 to 72.
    ("kernels", "--nu 0.5",
     lambda new, _: same(new.kernel(0), np.exp(-abs(np.linspace(-36, 36, 361)) / 2), 0.01)),

    *[(base, "--output elsewhere",
       lambda new, _: (new.folder / "elsewhere").exists() and not new.out.exists())
      for base in (RUN, COMPARE, "import ../clean.csv", "inspect ../clean.csv", PLOT, DECOMPOSE,
                   SIMULATE, BENCHMARK, "kernels")],
]
# fmt: on

# `inspect` leaves no values to check, so it is held to what `import` says.
INSPECTED = [(base, option) for base, option, _ in reading("inspect")]

# Options whose effect takes more than a pair of commands to show.
OWN_TESTS = {
    **{
        f"{name} {option}": f"test_{test}"
        for names, options, test in [
            (
                "run",
                "--split-by --no-borrow",
                "atlas.py::test_borrowing_changes_only_the_weights_and_needs_no_new_fit",
            ),
            (
                "compare",
                "--split-by --no-borrow",
                "atlas.py::test_conditions_are_compared_within_each_split",
            ),
            ("import inspect", "--split-by", "atlas.py::test_a_store_keeps_its_splits_apart"),
            (
                "simulate",
                "--splits --shared-rhythms --shared-noise",
                "atlas.py::test_simulated_splits_share_what_they_are_asked_to",
            ),
            ("simulate", "--cells", "single_cells.py::test_simulated_cells_open_in_anndata"),
            (
                "run import inspect",
                "--sum-by --min-cells",
                "single_cells.py::test_small_sums_are_left_out_and_a_type_without_any_is_listed",
            ),
            (
                "compare",
                "--sum-by --min-cells",
                "single_cells.py::test_conditions_are_compared_in_sums_of_cells",
            ),
        ]
        for name in names.split()
        for option in options.split()
    },
    "run --null": "test_accuracy.py::test_the_strict_null_allows_for_correlated_noise",
    "run --replicates": "test_accuracy.py::test_noise_that_replicates_share_is_not_a_rhythm",
    "run --subject": "test_covariates.py::test_subjects_have_their_own_levels",
    "run --covariate": "test_covariates.py::test_covariates_are_slopes_or_levels",
    "run --factors": "test_genome.py::test_sample_effects_are_learnt",
    "run --zeros": "test_counts.py::test_zeros_that_mean_not_detected",
    **{
        f"{name} --condition-column": "test_inspect.py::test_each_factor_must_be_accounted_for"
        for name in ("run", "import", "inspect")
    },
    **{
        f"{name} --layer": "test_anndata.py::test_x_a_layer_and_raw_are_read"
        for name in ("run", "compare", "import", "inspect")
    },
    **{
        f"{name} --close-times": "test_choice.py::test_close_times_can_be_kept_apart"
        for name in ("run", "compare")
    },
    **{
        f"run {option}": f"test_measurements.py::{test}"
        for option, test in (
            ("--technical", "test_injections_of_one_mouse_are_one_sample"),
            ("--size-factors", "test_the_users_own_size_factors_are_used"),
            ("--ct", "test_cycles_are_warned_of_and_turned_over"),
            ("--normalise-to", "test_reference_genes_take_out_what_was_loaded"),
        )
    },
    **{
        f"compare {option}": f"test_measurements.py::{test}"
        for option, test in (
            ("--technical", "test_technical_counts_are_added_within_a_condition"),
            ("--size-factors", "test_technical_counts_are_added_within_a_condition"),
            ("--ct", "test_a_comparison_of_cycles_is_one_of_their_differences"),
            ("--normalise-to", "test_a_comparison_of_cycles_is_one_of_their_differences"),
        )
    },
    "run --sample-weights": "test_laboratories.py::test_a_noisy_sample_counts_for_less",
    "compare --sample-weights": "test_laboratories.py::test_a_comparison_weighs_its_samples",
    "run --no-fit": "test_long_records.py::test_without_the_fit_the_rhythms_are_the_same",
    **{
        f"simulate {option}": "test_long_records.py::test_simulate_shapes_a_plate"
        for option in ("--plate", "--points", "--step", "--damping", "--baseline")
    },
    **{
        f"simulate {option}": "test_traces.py::test_simulate_makes_the_troubles_of_a_plate"
        for option in ("--wild", "--settling", "--wander")
    },
    **{
        f"{name} --bin": "test_instruments.py::test_bins_are_means_at_their_mean_times"
        for name in ("run", "import", "inspect")
    },
    "run --group-by": "test_group_names.py::test_titles_name_the_groups",
    "run --control": "test_groups.py::test_other_groups_need_no_new_work",
    "run --batch": "test_groups.py::test_groups_are_compared_within_batches",
    "compare --condition": "test_compare.py::test_a_sheet_can_name_the_column",
    "compare --condition-column": "test_compare.py::test_a_sheet_can_name_the_column",
    "compare --subject": "test_compare.py::test_subjects_within_and_across_conditions",
    "compare --covariate": "test_compare.py::test_a_covariate_is_taken_out",
    "compare --replicates": "test_compare.py::test_noise_that_replicates_share_is_no_difference",
    "compare --counts": "test_compare.py::test_counts_are_normalised",
    "compare --zeros": "test_compare.py::test_gaps_and_a_few_genes",
    "compare --max-time": "test_compare.py::test_ranks_and_kills_change_no_byte",
    "compare --threads": "test_compare.py::test_ranks_and_kills_change_no_byte",
    "compare --restart": "test_compare.py::test_a_new_cut_off_needs_no_new_work",
    "compare --isa": "test_compare.py::test_a_new_cut_off_needs_no_new_work",
    "run --max-time": "test_resume.py::test_max_time_stops_the_run_and_loses_no_work",
    "run --restart": "test_options.py::test_restart_discards_the_work",
    "run --isa": "test_options.py::test_isa_changes_only_the_last_digits",
    "run --threads": "test_options.py::test_threads_are_started",
    "benchmark --threads": "test_options.py::test_threads_are_started",
}


def words_of(line):
    """The words of a command line, in which an option's last value replaces any earlier one."""
    first, *options = line.replace(" --", "\n--").split("\n")
    latest = {option.split()[0]: option for option in ["--output out", *options]}
    return tuple(" ".join([first, *latest.values()]).split())


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    write_inputs(folder)
    return folder


@pytest.fixture(scope="module")
def outcome(inputs):
    """Runs a command line, once however many cases share it."""

    @functools.cache
    def once(words):
        return Outcome(inputs / f"case{once.cache_info().misses}", words)

    return lambda line: once(words_of(line))


@pytest.mark.parametrize(
    ("base", "option", "promise"), CASES, ids=[f"{c[0].split()[0]} {c[1]}" for c in CASES]
)
def test_an_option_keeps_its_promise(outcome, base, option, promise):
    new, old = outcome(f"{base} {option}"), outcome(base)
    assert new.done.returncode == 0, new.done.stderr
    assert promise(new, old)
    if old.done.returncode == 0:
        assert not promise(old, old), "the promise holds without the option"
    else:  # only these inputs cannot be read at all without their option
        assert old.done.returncode == 2 and option.split()[0] in ("--samples", "--encoding")


@pytest.mark.parametrize("base", [RUN, DECOMPOSE])
def test_nu_is_the_smoothness_of_both_parts(outcome, base):
    both, apart, periodic, aperiodic = (
        (
            outcome(f"{base} {options}").out / ("genes.tsv" if base == RUN else "curves.tsv")
        ).read_bytes()
        for options in (
            "--nu 0.5",
            "--nu-periodic 0.5 --nu-aperiodic 0.5",
            "--nu-periodic 0.5",
            "--nu-aperiodic 0.5",
        )
    )
    assert both == apart and len({both, periodic, aperiodic}) == 3


def test_the_aperiodic_smoothness_needs_an_aperiodic_part(outcome):
    usual = outcome(NO_APERIODIC)
    assert not refits(outcome(f"{NO_APERIODIC} --nu-aperiodic 0.5"), usual)
    assert refits(outcome(f"{NO_APERIODIC} --nu-periodic 0.5"), usual)


def test_more_starts_do_not_fit_a_series_worse(outcome):
    one, many = (outcome(f"{DECOMPOSE} --period 5:7 --starts {count}") for count in (1, 24))
    assert many.summary["deviance"] < one.summary["deviance"] + 0.01


def test_restart_discards_the_work(inputs, tmp_path):
    folder = shutil.copytree(inputs / "finished", tmp_path / "out")
    for options, resumed in (((), len(TABLE)), (("--restart",), 0)):
        gpcycle("run", CLEAN, "-o", folder, *options)
        summary = json.loads((folder / "summary.json").read_text())
        assert summary["execution"]["resumed_genes"] == resumed
        assert (summary["timings"]["worker_genes"] > 0) == (resumed == 0)


def test_isa_changes_only_the_last_digits(outcome):
    best = outcome(RUN)
    if best.summary["execution"]["isa"] not in ("avx2", "avx512"):
        pytest.skip("needs a CPU whose best instruction set rounds unlike the baseline")
    assert 0 < abs(outcome(f"{RUN} --isa baseline").deviances - best.deviances).max() < 1e-3


@pytest.mark.parametrize("base", [MANY, BENCHMARK])
def test_threads_are_started(inputs, base):
    """They must not change the numbers, so they are counted."""

    def threads_at_work(count):
        """The run is made endless, so that it cannot end before they are seen."""
        folder = inputs / f"{base.split()[0]}_on_{count}"
        folder.mkdir()
        endless = "--repeats 100000" if base == BENCHMARK else "--exact --starts 500 --full-search"
        words = command(*words_of(f"{base} {endless} --threads {count}"))
        # The first report takes as long on one core as on all of them.
        one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
        with subprocess.Popen(
            one_core + words, cwd=folder, stderr=subprocess.PIPE, text=True
        ) as child:
            try:
                assert any("%)" in line for line in child.stderr)
                return len(list(Path(f"/proc/{child.pid}/task").iterdir()))
            finally:
                child.kill()

    assert threads_at_work(5) - threads_at_work(2) == 3


@pytest.mark.parametrize(("base", "option"), INSPECTED)
def test_inspect_reads_as_import_does(outcome, base, option):
    line = f"{base} {option}"
    shown, imported = outcome(line), outcome(line.replace("inspect", "import"))
    assert shown.done.stdout.splitlines()[0] == imported.done.stdout.strip()
    assert sorted(shown.table.time) == list(imported.data.columns)


def test_every_option_has_a_case():
    names = re.findall(r"^  (\w+) ", gpcycle("--help").stdout.split("Subcommands:")[1], re.M)
    offered = {
        f"{name} {option}"
        for name in names
        for option in re.findall(r"^  (?:-\w,\s*)?(--[\w-]+)", gpcycle(name, "--help").stdout, re.M)
        if option != "--help"
    }
    tested = {f"{base.split()[0]} {option.split()[0]}" for base, option, *_ in CASES + INSPECTED}
    assert offered == tested | set(OWN_TESTS)


@pytest.mark.parametrize("option", OWN_TESTS)
def test_a_named_test_exists_and_uses_its_option(option):
    file, name = OWN_TESTS[option].split("::")
    module = ast.parse((ROOT / "tests" / "cli" / file).read_text())
    tests = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    assert name in tests and option.split()[1] in ast.unparse(tests[name])

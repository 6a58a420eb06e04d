"""`decompose`, `benchmark` and `kernels`."""

import json
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from program import INPUTS, gpcycle, refusal, shared

MAUNA_LOA = ("--time-column", 3, "--value-column", 4, "--period", 1, "--train", 48, "--holdout", 24)
# Table 1 of Durrande et al. (2016): the mean and SD for COSOPT and for each Gaussian process.
PAPER = {
    "cos": [(0.09, 0.03), (0.16, 0.03), (0.11, 0.03), (0.10, 0.03)],
    "sumcos": [(0.36, 0.01), (0.19, 0.09), (0.14, 0.04), (0.13, 0.04)],
    "square": [(0.60, 0.01), (0.31, 0.05), (0.32, 0.04), (0.32, 0.03)],
    "triangle": [(0.11, 0.02), (0.15, 0.03), (0.12, 0.03), (0.12, 0.03)],
    "diag": [(0.36, 0.01), (0.26, 0.04), (0.26, 0.03), (0.26, 0.03)],
    "noise": [(0.40, 0.06), (0.44, 0.20), (0.39, 0.19), (0.37, 0.21)],
}


def decompose(series, folder, *options):
    gpcycle("decompose", series, "-o", folder, *options)
    ElementTree.parse(folder / "decomposition.svg")
    curves = pd.read_csv(folder / "curves.tsv", sep="\t")
    assert np.allclose(curves.periodic_mean + curves.aperiodic_mean, curves.whole_mean, atol=0)
    return json.loads((folder / "summary.json").read_text()), curves


def seasonal(count, seed=1):
    days = np.arange(count)
    wave = 3 * np.sin(2 * np.pi * days / 29.5) + np.cos(4 * np.pi * days / 29.5)
    return days, 100 + 0.01 * days + wave + np.random.default_rng(seed).normal(0, 0.3, count)


def test_mauna_loa_needs_separate_parameters(tmp_path):
    series = shared("data/mauna_loa_co2.txt")
    assert "--missing=-99.99" in refusal("decompose", series, "-o", tmp_path, *MAUNA_LOA)
    separate, together = (
        decompose(series, tmp_path, *MAUNA_LOA, "--missing", -99.99, "--parts", parts)[0]
        for parts in ("separate", "shared")
    )
    assert (separate["points"], separate["holdout_points"]) == (46, 23)
    assert separate["holdout_rmse"] < min(0.6, together["holdout_rmse"] / 3)


def test_dates_gaps_an_estimated_period_and_a_forecast(tmp_path):
    days, values = seasonal(150)
    values[[7, 30]] = np.nan
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")
    pd.DataFrame({"site": "a", "date": dates, "level": values}).to_csv(tmp_path / "s.csv")
    options = ("--value-column", "level", "--period", "20:40", "--holdout", 30, "--forecast", 10)
    summary, curves = decompose(tmp_path / "s.csv", tmp_path, *options)
    assert summary["parameters"]["period"] == pytest.approx(29.5, abs=0.2)
    assert summary["parameters"]["noise_variance"] == pytest.approx(0.09, rel=0.4)
    assert (
        curves.date.iloc[-1] == "2024-06-08"
        and (curves.aperiodic_high > curves.aperiodic_low).all()
    )
    hidden = pd.read_csv(tmp_path / "points.tsv", sep="\t").query("held_out == 1")
    rmse = ((hidden.value - hidden.whole_mean) ** 2).mean() ** 0.5
    assert summary["holdout_rmse"] == pytest.approx(rmse) and rmse < 0.5


def test_bounds_follow_the_scale_of_the_data(tmp_path):
    days, values = seasonal(90)
    results = []
    for time_scale, value_scale in ((1, 1), (1e5, 1e-8)):
        np.savetxt(tmp_path / "s.txt", np.column_stack([days * time_scale, values * value_scale]))
        options = (
            "--period",
            29.5 * time_scale,
            "--holdout",
            20,
            "--parts",
            "periodic",
            "--linear",
        )
        summary = decompose(tmp_path / "s.txt", tmp_path, *options)[0]
        assert summary["parameters"]["variance_aperiodic"] == 0
        results.append(summary["holdout_rmse"] / value_scale)
    assert results[0] == pytest.approx(results[1], rel=0.01) and results[0] < 0.45


@pytest.mark.slow
def test_two_thousand_points_work_and_the_limit_is_stated(tmp_path):
    np.savetxt(tmp_path / "s.txt", np.column_stack(seasonal(20_001)))
    arguments = (tmp_path / "s.txt", tmp_path, "--period", "25:35")
    assert "limit of 20000" in refusal("decompose", arguments[0], "-o", *arguments[1:])
    summary = decompose(*arguments, "--train", 2000, "--holdout", 100)[0]
    assert summary["parameters"]["period"] == pytest.approx(29.5, abs=0.02)
    assert summary["holdout_rmse"] < 0.4


def test_arser_refuses_what_it_cannot_take(tmp_path):
    message = refusal("run", INPUTS / "replicates.tsv", "-o", tmp_path, "--labels", "arser")
    assert "ARSER cannot take replicates" in message


def test_the_benchmark_does_not_depend_on_ranks(tmp_path):
    for ranks in (0, 3):
        gpcycle("benchmark", "-o", tmp_path / str(ranks), "--repeats", 2, ranks=ranks)
    assert (tmp_path / "0" / "rmse.tsv").read_text() == (tmp_path / "3" / "rmse.tsv").read_text()
    ElementTree.parse(tmp_path / "3" / "fits.svg")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "may_be_higher"),
    [((), {("noise", "GP 3/2"), ("noise", "GP 5/2")}), (("--random-starts", 10), set())],
)
def test_the_benchmark_matches_the_paper(tmp_path, options, may_be_higher):
    gpcycle("benchmark", "-o", tmp_path, *options, ranks=2)
    table = pd.read_csv(tmp_path / "rmse.tsv", sep="\t", index_col=[0, 1])["mean"]
    differing = {
        (function, method): table[function, method] - mean
        for function, cells in PAPER.items()
        for method, (mean, sd) in zip(("COSOPT", "GP 1/2", "GP 3/2", "GP 5/2"), cells, strict=True)
        if abs(table[function, method] - mean) > max(0.03, sd)
    }
    assert set(differing) <= may_be_higher
    # On pure noise the likeliest curve follows the noise, which costs about 0.25 (docs/series.md).
    assert all(0 < excess < 0.3 for excess in differing.values()), differing
    means = table.groupby("method").mean()
    assert means["GP 3/2"] < min(means["COSOPT"], means["ARSER"])


def test_the_kernel_plot_has_three_curves_for_three_length_scales(tmp_path):
    gpcycle("kernels", "-o", tmp_path / "k.svg")
    assert len(ElementTree.parse(tmp_path / "k.svg").findall(".//{*}polyline")) == 9

"""The search's candidates fit in bounded memory, however wide the ranges are."""

import json
import resource

import numpy as np
import pytest
from program import gpcycle

pytestmark = [pytest.mark.memory_cap, pytest.mark.slow]


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


def rhythm(times, period):
    angle = 2 * np.pi * times / period
    noise = np.random.default_rng(1).normal(0, 0.3, len(times))
    return np.cos(angle) + 0.4 * np.sin(2 * angle) + noise


@pytest.mark.parametrize(
    ("period", "options"),
    [
        (37, ("--period", "5:400")),
        (7.3, ("--period", "5:400", "--harmonics", 100)),
        (37, ("--period", "5:1e6")),
    ],
)
def test_decompose_finds_the_period_in_a_wide_range(tmp_path, period, options):
    times = np.arange(1000.0)
    table = np.column_stack([times, rhythm(times, period) + times / 1000])
    np.savetxt(tmp_path / "series.tsv", table, delimiter="\t", header="time\tvalue", comments="")
    gpcycle("decompose", tmp_path / "series.tsv", "-o", tmp_path / "out", *options, preexec_fn=cap)
    found = json.loads((tmp_path / "out" / "summary.json").read_text())["parameters"]["period"]
    assert found == pytest.approx(period, rel=0.005)


def test_run_finds_the_period_with_wide_ranges_on_a_long_domain(run, tmp_path):
    """More times would make it a long record, whose fit has no such candidates."""
    times = np.arange(0, 96, 2.0)
    rows = [["id", *times], ["gene", *rhythm(times, 23)]]
    (tmp_path / "genes.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    ranges = ("--period", "12:36", "--lengthscale", "0.1:30000", "--domain", "0:9000")
    done = run(tmp_path / "genes.tsv", *ranges, "--threads", 1, "--no-report", preexec_fn=cap)
    assert done.summary["execution"]["path"] != "linear"
    assert done.genes.loc["gene", "period"] == pytest.approx(23, rel=0.02)

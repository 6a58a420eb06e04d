"""Detection and estimation on simulated genomes, beside COSOPT and a plain cosinor F test."""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from harness import print_table, run, simulate, times
from scipy import stats

Rows = Iterator[Sequence[object]]
DESIGNS: dict[str, Sequence[str]] = {
    "13 times": times(26, 4, 13),
    "24 times": times(0, 2, 24),
    "6 times x 3": (*times(0, 4, 6), "--replicates", "3"),
    "12 times x 3": (*times(0, 4, 12), "--replicates", "3"),
    "uneven": ("--times", "0,1,3,6,10,15,18,24,26,31,37,40,47"),
    "10% missing": (*times(26, 4, 13), "--missing", "0.1"),
}
WAVEFORMS = ("cosine", "two-harmonics", "peak", "sawtooth", "square", "damped")
# The p-value does not depend on the fit, which these options make as cheap as it can be.
EVIDENCE_ONLY = ("--starts", "1", "--draws", "2")
LEVELS = (0.05, 0.01, 0.001)


class Genome:
    """A simulated table with its truth, and each method's view of it."""

    def __init__(self, scratch: Path, genes: int, *options: str) -> None:
        self.table = simulate(
            scratch / "genome.tsv", "--genes", str(genes), "--seed", "7", *options
        )
        self.truth = pd.read_csv(scratch / "genome.truth.tsv", sep="\t", index_col="id")

    def analyse(self, *options: str) -> pd.DataFrame:
        folder = self.table.parent / "results"
        result = run(self.table, folder, "--restart", "--no-report", *options)
        return result.genes.loc[self.truth.index]

    def cosinor(self) -> "pd.Series[float]":
        """The p-value of the F test for a 24 h cosine."""
        with self.table.open() as lines:
            angle = np.array(lines.readline().split()[1:], float) * 2 * np.pi / 24
        design = np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)])
        values = pd.read_csv(self.table, sep="\t", index_col=0).to_numpy()
        seen = np.isfinite(values)
        values = np.where(seen, values - np.nanmean(values, axis=1, keepdims=True), 0)
        normal = np.einsum("gt,ti,tj->gij", seen, design, design)
        right = values @ design
        explained = np.einsum("gi,gij,gj->g", right, np.linalg.pinv(normal), right)
        spare = seen.sum(axis=1) - 3
        statistic = explained / 2 / (((values**2).sum(axis=1) - explained) / spare)
        return pd.Series(stats.f.sf(statistic, 2, spare), self.truth.index)

    def average_precision(self, score: "pd.Series[float]") -> str:
        hits = self.truth["periodic"].to_numpy()[np.argsort(-score.to_numpy(), kind="stable")]
        precision = np.cumsum(hits) / np.arange(1, len(hits) + 1)
        return f"{precision[hits == 1].mean():.3f}"


def ranking(scratch: Path) -> Rows:
    cases = [(design, "mixed", "mixed") for design in DESIGNS]
    cases += [("13 times", waveform, "white") for waveform in WAVEFORMS]
    cases += [("13 times", "mixed", noise) for noise in ("correlated", "drift", "heavy")]
    for design, waveform, noise in cases:
        shape = ("--waveform", waveform, "--noise", noise, "--rhythmic", "0.3")
        genome = Genome(scratch, 6000, *DESIGNS[design], *shape)
        genes = genome.analyse()
        scores = genes.log_bayes_factor, genes.ratio, -genes.cosopt_pmmc_beta, -genome.cosinor()
        called = genome.truth["periodic"][genes.q_value < 0.05]
        calls = f"{called.sum() / genome.truth['periodic'].sum():.0%}", f"{1 - called.mean():.1%}"
        yield design, waveform, noise, *map(genome.average_precision, scores), *calls


def shares_below(p_values: "pd.Series[float]") -> list[str]:
    return [f"{(p_values.dropna() < level).mean() / level:.2f}" for level in LEVELS]


def calibration(scratch: Path) -> Rows:
    sparse = {"24 times, 40% missing": (*times(0, 2, 24), "--missing", "0.4")}
    for design, options in (DESIGNS | sparse).items():
        genome = Genome(scratch, 100_000, *options, "--rhythmic", "0", "--noise", "white")
        yield design, *shares_below(genome.analyse(*EVIDENCE_ONLY).p_value)


def gaps(scratch: Path) -> Rows:
    """Every gene has the same ones."""
    paired = (*times(0, 4, 12), "--replicates", "2")
    patterns = {
        "13 times, the second day": (DESIGNS["13 times"], range(7, 13)),
        "12 times x 2, one time": (paired, range(10, 12)),
        "12 times x 2, the second replicate": (paired, range(1, 24, 2)),
        "12 times x 2, the first third": (paired, range(8)),
    }
    for name, (design, lost) in patterns.items():
        genome = Genome(scratch, 100_000, *design, "--rhythmic", "0", "--noise", "white")
        table = pd.read_csv(genome.table, sep="\t", index_col=0)
        table.iloc[:, list(lost)] = np.nan
        table.to_csv(genome.table, sep="\t", na_rep="NA")
        yield name, *shares_below(genome.analyse(*EVIDENCE_ONLY).p_value)


def false_positives(scratch: Path) -> Rows:
    cases = [("13 times", noise) for noise in ("white", "correlated", "drift", "heavy")]
    cases += [("12 times x 3", "shared"), ("6 times x 3", "shared")]
    for design, noise in cases:
        genome = Genome(scratch, 20_000, *DESIGNS[design], "--rhythmic", "0", "--noise", noise)
        remedy = ("--replicates", "shared") if noise == "shared" else ("--null", "strict")
        usual = genome.analyse(*EVIDENCE_ONLY)
        careful = genome.analyse(*EVIDENCE_ONLY, *remedy)
        p_values = usual.p_value, careful.p_value, usual.cosopt_pmmc_beta, genome.cosinor()
        yield design, noise, *(f"{(p < 0.05).mean():.1%}" for p in p_values)


def intervals(scratch: Path) -> Rows:
    cases = [(design, "cosine") for design in DESIGNS]
    cases += [("13 times", waveform) for waveform in ("two-harmonics", "peak")]
    for design, waveform in cases:
        shape = ("--waveform", waveform, "--noise", "white", "--amplitude", "2", "--rhythmic", "1")
        genome = Genome(scratch, 3000, *DESIGNS[design], *shape, "--period", "21:27")
        genes = genome.analyse(*EVIDENCE_ONLY)
        truth = genome.truth.copy()
        for name in ("peak_time", "phase"):  # the true peak nearest to each estimate
            turns = ((genes[name] - genome.truth.phase) / truth.period).round()
            truth[name] = genome.truth.phase + turns * truth.period
        covered = (
            truth[name].between(genes[f"{name}_low"], genes[f"{name}_high"]).mean()
            for name in ("period", "phase", "peak_time", "amplitude")
        )
        error = (genes.peak_time - truth.peak_time).abs().median()
        yield design, waveform, f"{error:.2f}", *(f"{share:.1%}" for share in covered)


def main() -> None:
    levels = [f"p < {level}" for level in LEVELS]
    methods = ("evidence", "ratio", "COSOPT", "cosinor")
    tables = {
        ranking: ("design", "waveform", "noise", *methods, "power", "false"),
        calibration: ("design", *levels),
        gaps: ("missing", *levels),
        false_positives: ("design", "noise", "default", "with the option", "COSOPT", "cosinor"),
        intervals: ("design", "waveform", "error h", "period", "phase", "peak time", "amplitude"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {[t.__name__ for t in tables]}")
    parts = parser.parse_args().parts
    with tempfile.TemporaryDirectory() as scratch:
        for measure, header in tables.items():
            if not parts or measure.__name__ in parts:
                print_table(measure.__name__, header, measure(Path(scratch)))


if __name__ == "__main__":
    main()

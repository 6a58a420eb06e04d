"""Error rates of the default analysis on simulated genomes like real ones."""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from harness import print_table, run, simulate, times

DESIGNS = {
    "6 x 3": (*times(0, 4, 6), "--replicates", "3"),
    "12 x 1": times(0, 4, 12),
    "24 x 1": times(0, 2, 24),
}
TOGETHER = ("--phase", "2:6", "--period", "24")
COUNTS = ("--counts", "--libraries", "0.5:2")
# The options of `simulate`, and those of `run`.
GENOMES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "unequal variances": ((), ()),
    "counts, uneven libraries": (COUNTS, ("--counts",)),
    "peaks together": (TOGETHER, ()),
    "counts, peaks together": ((*COUNTS, *TOGETHER), ("--counts",)),
    "subjects": (("--subjects", "3"), ("--subject", "subject")),
    "10% missing": (("--missing", "0.1"), ()),
    "70% are rhythmic": (("--rhythmic", "0.7"), ()),
    "one sample is three times as noisy": ((), ()),
}
NO_FIT = ("--no-fit", "--no-report", "--restart")
USUAL = ("--noise-spread", "0.4")


def spoil_a_sample(table: Path, seed: int) -> None:
    """Adds eight times each gene's noise variance, as a twin without rhythms shows it."""
    values = pd.read_csv(table, sep="\t", index_col=0)
    noise = pd.read_csv(table.with_name("noise.tsv"), sep="\t", index_col=0).std(axis=1)
    titles = table.read_text().split("\n", 1)[0].split("\t")[1:]
    values.iloc[:, 4] += 8**0.5 * np.random.default_rng(seed).normal(0, noise)
    values.to_csv(table, sep="\t", header=titles)


def analysed(scratch: Path, *options: str) -> pd.DataFrame:
    found = run(scratch / "genome.tsv", scratch / "run", *NO_FIT, *options).genes
    truth = pd.read_csv(scratch / "genome.truth.tsv", sep="\t", index_col=0)
    return found.dropna(subset="p_value").assign(rhythmic=truth.periodic == 1)


def measure(scratch: Path, genes: int, seed: int, design: str, kind: str) -> list[float]:
    made, options = GENOMES[kind]
    usual = (
        *USUAL,
        "--noise",
        "white",
        "--genes",
        str(genes),
        "--seed",
        str(seed),
        *DESIGNS[design],
    )
    table = simulate(scratch / "genome.tsv", *usual, *made)
    if "noisy" in kind:
        simulate(scratch / "noise.tsv", *usual, "--amplitude", "0")
        spoil_a_sample(table, seed)
    found = analysed(scratch, *options)
    rhythmic, called = found.rhythmic, found.q_value < 0.05
    nulls = found.p_value[~rhythmic]
    levels = [(nulls < level).mean() / level for level in (0.05, 0.01)]
    return [called[rhythmic].mean(), (called & ~rhythmic).sum() / max(called.sum(), 1), *levels]


def rows(scratch: Path, genes: int, seeds: int) -> Iterator[Sequence[object]]:
    for kind in GENOMES:
        for number, design in enumerate(DESIGNS):
            first = 1 + seeds * (number + len(DESIGNS) * list(GENOMES).index(kind))
            each = [measure(scratch, genes, s, design, kind) for s in range(first, first + seeds)]
            power, false, *levels = np.mean(each, axis=0)
            yield kind, design, f"{power:.0%}", f"{false:.1%}", *(f"{x:.2f}" for x in levels)


def drifting(scratch: Path, genes: int) -> Iterator[Sequence[object]]:
    for noise in ("white", "mixed", "drift"):
        design = ("--genes", str(genes), "--rhythmic", "0.3", *DESIGNS["6 x 3"])
        simulate(scratch / "genome.tsv", *USUAL, "--noise", noise, *design)
        for null in ("white", "drift"):
            found = analysed(scratch, "--null", null)
            calls = found[found.periodic == 1]
            shares = (
                found.periodic[found.rhythmic].mean(),
                1 - calls.rhythmic.mean(),
                calls.like_trend[~calls.rhythmic].mean(),
                calls.like_trend[calls.rhythmic].mean(),
            )
            yield noise, null, *(f"{share:.1%}" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--genes", type=int, default=10_000)
    parser.add_argument("--seeds", type=int, default=2)
    given = parser.parse_args()
    header = ("genome", "design", "power", "false", "p < 0.05", "p < 0.01")
    with tempfile.TemporaryDirectory() as scratch:
        print_table("Simulated genomes", header, rows(Path(scratch), given.genes, given.seeds))
        header = ("noise", "--null", "power", "false", "false calls marked", "true calls marked")
        print_table("Drift in one day", header, drifting(Path(scratch), given.genes))


if __name__ == "__main__":
    main()

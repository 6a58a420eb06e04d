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
}
NO_FIT = ("--starts", "1", "--draws", "2", "--no-report", "--restart")


def measure(scratch: Path, genes: int, seed: int, design: str, kind: str) -> list[float]:
    made, analysed = GENOMES[kind]
    usual = (
        "--noise",
        "white",
        "--noise-spread",
        "0.4",
        "--genes",
        str(genes),
        "--seed",
        str(seed),
    )
    table = simulate(scratch / "genome.tsv", *usual, *DESIGNS[design], *made)
    found = run(table, scratch / "run", *NO_FIT, *analysed).genes.dropna(subset="p_value")
    truth = pd.read_csv(scratch / "genome.truth.tsv", sep="\t", index_col=0).loc[found.index]
    rhythmic, called = truth.periodic == 1, found.q_value < 0.05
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--genes", type=int, default=10_000)
    parser.add_argument("--seeds", type=int, default=2)
    given = parser.parse_args()
    header = ("genome", "design", "power", "false", "p < 0.05", "p < 0.01")
    with tempfile.TemporaryDirectory() as scratch:
        print_table("Simulated genomes", header, rows(Path(scratch), given.genes, given.seeds))


if __name__ == "__main__":
    main()

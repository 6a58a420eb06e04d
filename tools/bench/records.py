"""What long records, plates, gaps and --no-fit cost, each against its yardstick, on one thread.

Usage: tools/benchmark records GENOME GAPS [PART...]
GENOME is a table of 13 times, such as Edwards', and GAPS a small one with many gaps.
"""

import argparse
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
from harness import Run, print_table, run, simulate

Rows = Iterator[Sequence[object]]


def fresh(scratch: Path, table: Path, *options: str) -> Run:
    return run(table, Path(tempfile.mkdtemp(dir=scratch)), "--threads", "1", *options)


def even(scratch: Path, genes: int, points: int, step: float) -> Path:
    design = ("--genes", str(genes), "--points", str(points), "--step", str(step))
    return simulate(scratch / f"even{points}.tsv", *design, "--rhythmic", "0.4")


def lengths(scratch: Path, _: argparse.Namespace) -> Rows:
    usual = fresh(scratch, simulate(scratch / "genome.tsv")).seconds / 22810
    for genes, points, step in ((200, 200, 1), (50, 1000, 1 / 6), (20, 10_000, 1 / 60)):
        result = fresh(scratch, even(scratch, genes, points, step))
        cost, memory = result.seconds / genes, result.summary["execution"]["peak_memory_mb"]
        yield points, genes, f"{1000 * cost:.0f}", f"{cost / usual:.0f}", f"{memory:.0f}"


def fits(scratch: Path, _: argparse.Namespace) -> Rows:
    """On every core, since it times nothing and the exact path takes up to 20 s a series."""
    plate = ("--plate", "--genes", "48", "--noise", "correlated")
    for name, table in (
        ("200, hourly", even(scratch, 100, 200, 1)),
        ("1,000, every 10 minutes", even(scratch, 40, 1000, 1 / 6)),
        ("720, a plate with correlated noise", simulate(scratch / "plate.tsv", *plate)),
    ):
        linear = run(table, scratch / "linear", "--restart")
        exact = run(table, scratch / "exact", "--restart", "--exact")
        excess = linear.genes.deviance - exact.genes.deviance
        shares = f"{(excess < 0.01).mean():.0%}", f"{(excess < -0.01).mean():.0%}"
        yield name, len(excess), *shares


def plates(scratch: Path, _: argparse.Namespace) -> Rows:
    for noise in ("white", "correlated"):
        table = simulate(scratch / "plate.tsv", "--plate", "--genes", "480", "--noise", noise)
        truth = pd.read_csv(scratch / "plate.truth.tsv", sep="\t", index_col="id")
        genes = fresh(scratch, table, "--no-fit").genes.loc[truth.index]
        rhythmic = truth.periodic == 1
        calls = (f"{genes.periodic[own].sum()} of {own.sum()}" for own in (rhythmic, ~rhythmic))
        covered = (
            truth[name].between(genes[f"{name}_low"], genes[f"{name}_high"])[rhythmic].mean()
            for name in ("period", "damping", "amplitude")
        )
        error = (genes.period_mean - truth.period).abs().median()
        yield noise, *calls, f"{error:.3f}", *(f"{share:.0%}" for share in covered)


def jobs(scratch: Path, given: argparse.Namespace) -> Rows:
    """The median of three rounds' ratios, since the machine's speed drifts."""
    plate = simulate(scratch / "plate.tsv", "--plate")
    complete = simulate(scratch / "complete.tsv")
    gappy = simulate(scratch / "gappy.tsv", "--missing", "0.05")
    rounds = []
    for _ in range(3):
        usual = fresh(scratch, given.genome).seconds
        pairs = {
            "GAPS": (fresh(scratch, given.gaps).seconds, usual),
            "a plate of 96 wells by 720 times": (fresh(scratch, plate).seconds, usual),
            "5% of cells missing": (
                fresh(scratch, gappy).seconds,
                fresh(scratch, complete).seconds,
            ),
        }
        rounds.append(pairs)
    for name in rounds[0]:
        seconds = statistics.median(each[name][0] for each in rounds)
        ratio = statistics.median(each[name][0] / each[name][1] for each in rounds)
        yield name, f"{seconds:.1f}", f"{ratio:.3f}"


def main() -> None:
    tables = {
        lengths: ("times", "genes", "ms a gene", "over a gene of 13 times", "peak MB"),
        fits: ("times", "genes", "within 0.01, or better", "better"),
        plates: ("noise", "calls", "false calls", "error (h)", "period", "damping", "amplitude"),
        jobs: ("job", "s", "over the default on a complete genome"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path)
    parser.add_argument("gaps", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {[t.__name__ for t in tables]}")
    given = parser.parse_args()
    for measure, header in tables.items():
        if not given.parts or measure.__name__ in given.parts:
            with tempfile.TemporaryDirectory() as scratch:
                print_table(measure.__name__, header, measure(Path(scratch), given))


if __name__ == "__main__":
    main()

"""Measures a run's serial and parallel costs, and estimates how far more ranks would pay."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import mpirun, print_table, run, simulate

STAGES = ("read", "rank", "write", "table", "report")


@dataclass
class Costs:
    """In seconds, from one run on two ranks."""

    genes: int
    launch: float
    setup: float
    serial: float  # reading before the work; ranking and writing after it
    work: float
    dealing: float
    chunks: int
    memory: float
    stages: dict[str, float]

    def scaled(self, genes: int) -> "Costs":
        grow = genes / self.genes
        costs = (self.serial * grow, self.work * grow, self.dealing * grow)
        return Costs(genes, self.launch, self.setup, *costs, 0, self.memory * grow, {})

    def seconds(self, ranks: int) -> float:
        """The work is shared until the master's dealing is what takes longest."""
        return self.launch + self.setup + self.serial + max(self.work / ranks, self.dealing)

    def half_efficient_ranks(self) -> int:
        return next(n for n in range(1, 10**6) if n * self.seconds(n) > 2 * self.seconds(1))


def measure(scratch: Path, genes: int) -> Costs:
    store = simulate(scratch / f"{genes}.h5", "--genes", str(genes))
    result = run(store, scratch / str(genes), launcher=mpirun(2))
    timings, execution = result.summary["timings"], result.summary["execution"]
    return Costs(
        genes,
        launch=result.seconds - timings["total"],
        setup=timings["setup"],
        serial=timings["total"] - timings["compute"],
        work=timings["worker_genes"] + timings["worker_calibration"],
        dealing=timings["master_handling"],
        chunks=execution["chunks"],
        memory=execution["peak_memory_mb"],
        stages={stage: timings[stage] for stage in STAGES},
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        genome, million = (measure(Path(scratch), genes) for genes in (22810, 1_000_000))
    print_table(
        "Measured on two ranks",
        ("genes", "launch s", "set-up s", "serial s", "work s", "master ms a chunk", "master MB"),
        [
            (
                costs.genes,
                *(f"{s:.2f}" for s in (costs.launch, costs.setup, costs.serial, costs.work)),
                f"{1000 * costs.dealing / costs.chunks:.2f}",
                f"{costs.memory:.0f}",
            )
            for costs in (genome, million)
        ],
    )
    print_table(
        "Rank 0 alone, in µs a gene",
        (*STAGES, "all"),
        [[f"{1e6 * s / million.genes:.2f}" for s in (*million.stages.values(), million.serial)]],
    )
    counts = (1, 8, 32, 128, 512)
    print_table(
        "Estimated seconds",
        ("genes", "serial share", *(f"{n} ranks" for n in counts), "half efficient at"),
        [
            (
                costs.genes,
                f"{1 - costs.work / costs.seconds(1):.1%}",
                *(f"{costs.seconds(n):.1f}" for n in counts),
                costs.half_efficient_ranks(),
            )
            for costs in (genome, million.scaled(10_000_000))
        ],
    )


if __name__ == "__main__":
    main()

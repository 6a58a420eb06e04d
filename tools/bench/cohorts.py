"""The time of the genome's test, without the fit, on cohorts and against limma."""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from harness import print_table
from records import fresh

LIMMA = """
    x <- read.delim(commandArgs(TRUE), row.names = 1, check.names = FALSE)
    angle <- 2 * pi * as.numeric(names(x)) / 24
    fit <- limma::eBayes(limma::lmFit(x, cbind(1, cos(angle), sin(angle))), trend = TRUE)
    write.table(limma::topTable(fit, 2:3, Inf), tempfile(), sep = "\\t")
"""


def limma_seconds(table: Path) -> float:
    start = time.perf_counter()
    subprocess.run(["Rscript", "-e", LIMMA, table], check=True, capture_output=True)
    return time.perf_counter() - start


def cohort(scratch: Path, donors: int, genes: int = 5000) -> Path:
    """Each donor has a time of their own within one day, and a fifth of the genes a rhythm."""
    random = np.random.default_rng(donors)
    times = np.sort(random.uniform(0, 24, donors)).round(4)
    heights = random.uniform(0.2, 1, (genes, 1)) * (random.random((genes, 1)) < 0.2)
    values = heights * np.cos((times - random.uniform(0, 24, (genes, 1))) * np.pi / 12)
    values += random.normal(size=values.shape)
    values = random.uniform(4, 12, (genes, 1)) + random.lognormal(-1, 0.3, (genes, 1)) * values
    path = scratch / f"cohort{donors}.tsv"
    table = pd.DataFrame(values, [f"g{i}" for i in range(genes)], [f"{t:.4f}" for t in times])
    table.rename_axis("id").to_csv(path, sep="\t", float_format="%.4f")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path)
    parser.add_argument("--rounds", type=int, default=7)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        tables = {"GENOME": given.genome} | {f"{n} donors": cohort(scratch, n) for n in (200, 1000)}
        rounds = [
            {
                "limma": limma_seconds(given.genome),
                **{
                    name: fresh(scratch, table, "--no-fit", "--no-report").seconds
                    for name, table in tables.items()
                },
            }
            for _ in range(given.rounds)
        ]
    rows = (
        (
            job,
            f"{statistics.median(each[job] for each in rounds):.2f}",
            other,
            f"{statistics.median(each[job] / each[other] for each in rounds):.2f}",
        )
        for job, other in (
            ("GENOME", "limma"),
            ("200 donors", "GENOME"),
            ("1000 donors", "200 donors"),
        )
    )
    print_table("One thread, without the fit", ("job", "s", "against", "ratio"), rows)


if __name__ == "__main__":
    main()

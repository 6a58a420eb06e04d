"""The R and Python packages against the program, on one thread, with the report in all.

Usage: tools/benchmark packages [TABLE SHEET]...
Each table has counts, and its sheet the columns sample, time and, to compare, condition. Without
any, a genome and a comparison are simulated.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from operator import truediv
from pathlib import Path
from statistics import median

import pandas as pd
from harness import PROGRAM, print_table, run, simulate

REPEATS = 9
# Each prints the seconds that the call took.
SCRIPTS = {
    "R": """
        x <- read.delim("{table}", row.names = 1, check.names = FALSE)
        samples <- read.delim("{sheet}")
        start <- Sys.time()
        result <- gpcycle::gp_{verb}(x, "time", samples = samples, counts = TRUE, threads = 1)
        gpcycle::gp_report(result, "report.html")
        cat(difftime(Sys.time(), start, units = "secs"), result$isa)
    """,
    "Python": """if True:
        import time, gpcycle, pandas as pd
        x = pd.read_csv("{table}", sep="\\t", index_col=0)
        samples = pd.read_csv("{sheet}", sep="\\t")
        start = time.perf_counter()
        result = gpcycle.{verb}(x, "time", samples=samples, counts=True, threads=1)
        result.report("report.html")
        print(time.perf_counter() - start, result.isa)
    """,
}
INTERPRETERS = {"R": ["Rscript", "-e"], "Python": [os.environ["PACKAGE_PYTHON"], "-c"]}


def simulated(folder: Path) -> Iterator[tuple[Path, Path]]:
    for conditions in ("1", "2"):
        table, sheet = folder / f"conditions{conditions}.tsv", folder / f"sheet{conditions}.tsv"
        simulate(table, "--genes", "20000", "--counts", "--conditions", conditions)
        subprocess.run([PROGRAM, "inspect", table, "-o", sheet], check=True, capture_output=True)
        yield table, sheet


def rows(table: Path, sheet: Path, folder: Path) -> Iterator[list[object]]:
    verb = "compare" if "condition" in pd.read_csv(sheet, sep="\t") else "detect"
    options = ("--samples", str(sheet), "--counts", "--threads", "1", "--restart")
    program: list[float] = []
    measured: dict[str, list[tuple[float, float, str]]] = {language: [] for language in SCRIPTS}
    for _ in range(REPEATS):
        done = run(table, folder / "out", *options, verb="run" if verb == "detect" else verb)
        program.append(done.seconds)
        for language, script in SCRIPTS.items():
            command = [*INTERPRETERS[language], script.format(table=table, sheet=sheet, verb=verb)]
            start = time.perf_counter()
            printed = subprocess.run(
                command, cwd=folder, check=True, capture_output=True, text=True
            )
            call, isa = printed.stdout.split()
            measured[language].append((float(call), time.perf_counter() - start, isa))
    for language, results in measured.items():
        calls, scripts, sets = zip(*results, strict=True)
        ratios = [f"{median(map(truediv, own, program)):.2f}" for own in (calls, scripts)]
        yield [table.name, verb, f"{median(program):.1f}", language, *ratios, sets[0]]


def main() -> None:
    paths = [Path(argument).resolve() for argument in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as name:
        tasks = list(zip(paths[::2], paths[1::2], strict=True)) or list(simulated(Path(name)))
        print_table(
            f"The median of {REPEATS} rounds' ratios. A script also starts and reads the table.",
            ["table", "analysis", "program (s)", "package", "call", "script", "instruction set"],
            (row for table, sheet in tasks for row in rows(table, sheet, Path(name))),
        )


if __name__ == "__main__":
    main()

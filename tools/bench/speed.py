"""How time and memory scale with cores, designs and genes, on simulated genomes."""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import PROGRAM, STUDY, Run, mpirun, print_table, run, simulate, times

GENOME = 22810
ONE_THREAD = ("--threads", "1")
Rows = Iterator[Sequence[object]]


def fresh(table: Path, *options: str, launcher: Sequence[str] = ()) -> Run:
    folder = Path(tempfile.mkdtemp(dir=table.parent))
    return run(table, folder, *options, launcher=launcher)


def cores(scratch: Path) -> Rows:
    """Takes the best of several interleaved runs, since other work can only slow one down."""
    table = simulate(scratch / "genome.tsv")
    ways: dict[str, tuple[Sequence[str], Sequence[str]]] = {
        "1 thread": (ONE_THREAD, ()),
        "2 threads": (("--threads", "2"), ()),
        "1 rank": ((), mpirun(1)),
        "2 ranks": ((), mpirun(2)),
    }
    for name, settings in (("defaults", ()), ("config/study.toml", STUDY)):
        rounds = [
            [fresh(table, *settings, *o, launcher=start).seconds for o, start in ways.values()]
            for _ in range(3)
        ]
        best = [min(column) for column in zip(*rounds, strict=True)]
        speedups = f"{best[0] / best[1]:.2f}", f"{best[2] / best[3]:.2f}"
        yield name, *(f"{seconds:.2f}" for seconds in best), *speedups


def designs(scratch: Path) -> Rows:
    cases: dict[str, tuple[int, Sequence[str]]] = {
        "13 times, every 4 h": (GENOME, ()),
        "24 times, every 2 h": (GENOME, times(0, 2, 24)),
        "48 times, every 1 h": (GENOME, times(0, 1, 48)),
        "12 times, 4 replicates": (GENOME, (*times(0, 4, 12), "--replicates", "4")),
        "13 times, 5% missing": (GENOME, ("--missing", "0.05")),
        "24 times, every 4 h": (GENOME, times(0, 4, 24)),
        "48 times, every 2 h": (GENOME, times(0, 2, 48)),
    }
    base = 0.0
    for name, (genes, design) in cases.items():
        table = simulate(scratch / "design.tsv", "--genes", str(genes), *design)
        result = fresh(table, *ONE_THREAD)
        cost = result.seconds / genes
        base = base or cost
        path = result.summary["execution"]["path"]
        yield name, genes, f"{1000 * cost:.2f}", f"{cost / base:.2f}", path


def rank_memory(table: Path, *options: str) -> list[int]:
    """Each rank's peak resident memory in MB, from the kernel's own record."""
    folder = tempfile.mkdtemp(dir=table.parent)
    command = [*mpirun(2), str(PROGRAM), "run", str(table), "-o", folder, *options]
    peaks: dict[int, int] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        children = Path(f"/proc/{job.pid}/task/{job.pid}/children")
        while job.poll() is None:
            try:
                for pid in map(int, children.read_text().split()):
                    status = Path(f"/proc/{pid}/status").read_text()
                    peaks[pid] = int(status.split("VmHWM:")[1].split()[0]) // 1024
            except (OSError, IndexError):
                pass  # a rank has just ended
            time.sleep(0.02)
    return [peaks[pid] for pid in sorted(peaks)]


def genes(scratch: Path) -> Rows:
    for count in (12, GENOME, 10 * GENOME):
        table = simulate(scratch / "genes.tsv", "--genes", str(count))
        result = fresh(table, *ONE_THREAD)
        report = result.summary["timings"]["report"] / result.seconds
        page = (result.folder / "report.html").stat().st_size / 1e6
        master, worker = rank_memory(table)
        yield count, f"{result.seconds:.2f}", master, worker, f"{report:.1%}", f"{page:.1f}"


def imports(scratch: Path) -> Rows:
    for count in (100_000, 1_000_000):
        table = simulate(scratch / "large.tsv", "--genes", str(count))
        start = time.perf_counter()
        command = [str(PROGRAM), "import", str(table), "-o", str(scratch / "large.h5")]
        job = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        usage = os.wait4(job.pid, 0)[2]
        seconds = time.perf_counter() - start
        yield count, table.stat().st_size // 10**6, f"{seconds:.2f}", usage.ru_maxrss // 1024


def comparison(scratch: Path) -> Rows:
    """Two conditions, against `run` on one of them: the best of three interleaved runs."""
    table = simulate(scratch / "two.tsv", "--conditions", "2", *times(0, 4, 12))
    rounds = [
        (
            run(table, scratch / f"both{i}", *ONE_THREAD, verb="compare").seconds,
            fresh(table, *ONE_THREAD, "--columns", "control*").seconds,
        )
        for i in range(3)
    ]
    both, one = (min(column) for column in zip(*rounds, strict=True))
    yield GENOME, f"{both:.1f}", f"{one:.1f}", f"{both / one:.2f}"


def main() -> None:
    tables = {
        cores: (
            "settings",
            "1 thread s",
            "2 threads s",
            "1 rank s",
            "2 ranks s",
            "threads",
            "ranks",
        ),
        designs: ("design", "genes", "ms a gene", "relative", "path"),
        genes: ("genes", "s", "master MB", "worker MB", "report's share", "page MB"),
        comparison: ("genes", "compare s", "run s", "ratio"),
        imports: ("genes", "table MB", "s", "peak MB"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {[t.__name__ for t in tables]}")
    parts = parser.parse_args().parts
    for measure, header in tables.items():
        if not parts or measure.__name__ in parts:
            with tempfile.TemporaryDirectory() as scratch:
                print_table(measure.__name__, header, measure(Path(scratch)))


if __name__ == "__main__":
    main()

"""Runs the built program for the benchmarks, and prints their tables."""

import json
import os
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "gpcycle"
STUDY = ("--config", str(ROOT / "config" / "study.toml"))


@dataclass
class Run:
    """A finished analysis. The seconds are the whole process's, the launcher included."""

    folder: Path
    seconds: float

    @property
    def summary(self) -> Any:
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def genes(self) -> pd.DataFrame:
        return pd.read_csv(self.folder / "genes.tsv", sep="\t", index_col="id")


def mpirun(ranks: int) -> list[str]:
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]


def run(
    table: Path, folder: Path, *options: str, launcher: Sequence[str] = (), verb: str = "run"
) -> Run:
    command = [*launcher, str(PROGRAM), verb, str(table), "-o", str(folder), *options]
    os.sync()  # so that this run does not pay for flushing the one before
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return Run(folder, time.perf_counter() - start)


def simulate(table: Path, *options: str) -> Path:
    command = [str(PROGRAM), "simulate", "-o", str(table), *options]
    subprocess.run(command, check=True, capture_output=True)
    return table


def times(first: float, step: float, count: int) -> tuple[str, str]:
    return "--times", ",".join(f"{first + i * step:g}" for i in range(count))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row at a time, since each may take a while."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)

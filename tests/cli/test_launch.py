"""MPI is started only where work is shared, and the core gives the program's numbers."""

import io
import os
import subprocess

import h5py
import numpy as np
import pytest
from program import CLEAN, PROGRAM, command, gpcycle, read_table, refusal, shared


@pytest.mark.parametrize(
    "variables",
    [
        {"PMI_RANK": "0"},
        {"PMIX_RANK": "0"},
        {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.1.0", "SLURM_STEP_NUM_TASKS": "1"},
        {"OMPI_COMM_WORLD_RANK": "0", "OMPI_COMM_WORLD_SIZE": "1"},
    ],
)
def test_one_task_needs_no_mpi(clean, run, variables):
    # MPI cannot start with this component, so a run that tried would fail.
    environment = {**os.environ, **variables, "OMPI_MCA_pml": "none_such"}
    assert gpcycle("--version", env=environment).stdout.startswith("gpcycle ")
    result = run(CLEAN, env=environment)
    assert result.bytes == clean.bytes and result.summary["execution"]["threads"] == 1


@pytest.mark.parametrize(
    ("ranks", "script"),
    [
        (1, '"$0" run "$1" -o first && "$0" --version && "$0" run "$1" -o out'),
        (2, '"$0" --version && "$0" run "$1" -o out && "$0" plot out gene02'),
    ],
)
def test_several_commands_in_one_launch(clean, tmp_path, ranks, script):
    launch = [*command(ranks=ranks)[:-1], "sh", "-c", script, PROGRAM, CLEAN]
    said = subprocess.check_output(launch, cwd=tmp_path, text=True, timeout=120)
    assert said.count("gpcycle 1.") == 1 and f"on {ranks} rank" in said
    assert (tmp_path / "out" / "genes.tsv").read_bytes() == clean.bytes


def test_tasks_that_cannot_reach_each_other_are_refused(tmp_path):
    environment = {**os.environ, "SLURM_STEP_NUM_TASKS": "4"}
    assert "--mpi=pmix" in refusal("run", CLEAN, "-o", tmp_path, env=environment)


def agrees_with_the_core(table, result, folder):
    text = read_table(table, dtype=str).iloc[:, ::-1].to_csv(sep="\t", na_rep="nan")
    said = subprocess.check_output(
        PROGRAM.with_name("analyse_table"), input=text, text=True, cwd=folder
    )
    core = read_table(io.StringIO(said), float_precision="round_trip")
    assert list(core.index) == list(result.genes.index) and list(folder.iterdir()) == []
    with h5py.File(result.folder / "results.h5") as results:
        for name in core.columns:
            assert np.array_equal(core[name], results[name], equal_nan=True), name


def test_the_core_gives_the_programs_numbers(genome, tmp_path):
    agrees_with_the_core(*genome, tmp_path)


@pytest.mark.slow
def test_the_core_gives_the_programs_numbers_on_the_study(edwards, tmp_path):
    agrees_with_the_core(shared("data/edwards2006.tsv"), edwards, tmp_path)

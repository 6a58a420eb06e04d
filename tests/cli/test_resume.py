"""Stopping, killing and resuming a run; and files of each format version."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import h5py
import pytest
from program import CLEAN, DATA, Run, command, contents, gpcycle, read_table, refusal


def start(table, folder, *options, ranks=0):
    arguments = command("run", table, "-o", folder, "--threads", 1, *options, ranks=ranks)
    return subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wait_for_journal(job, folder, size):
    journal = folder / "journal.bin"
    while job.poll() is None and not (journal.exists() and journal.stat().st_size >= size):
        time.sleep(0.001)


def journal_size(run):
    return (run.folder / "journal.bin").stat().st_size


def rank_process(job, rank):
    for pid in Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split():
        if f"OMPI_COMM_WORLD_RANK={rank}\0" in Path(f"/proc/{pid}/environ").read_text():
            return int(pid)
    raise ProcessLookupError(rank)


@pytest.mark.parametrize("seed", range(int(os.environ.get("GPCYCLE_KILLS", "3"))))
def test_a_killed_run_resumes_to_the_same_result(genome, tmp_path, seed):
    table, whole = genome
    chance = random.Random(seed)
    ranks = chance.choice([2, 3, 4])
    job = start(table, tmp_path, ranks=ranks)
    wait_for_journal(job, tmp_path, min(chance.uniform(0, 1.1), 0.995) * journal_size(whole))
    time.sleep(chance.uniform(0, 0.02))
    with suppress(ProcessLookupError, FileNotFoundError):
        os.kill(job.pid if seed % 3 == 2 else rank_process(job, seed % 3), signal.SIGKILL)
    job.wait(60)
    job.stderr.close()
    resumed = Run(table, tmp_path, ranks=chance.choice([n for n in (0, 2, 3, 5) if n != ranks]))
    assert resumed.bytes == whole.bytes
    assert set(contents(tmp_path)) == set(contents(whole.folder))


@pytest.mark.parametrize(
    ("number", "ranks", "target"),
    [
        (signal.SIGUSR1, 0, None),
        (signal.SIGTERM, 0, None),
        (signal.SIGINT, 0, None),
        (signal.SIGUSR1, 2, None),
        (signal.SIGTERM, 2, 1),
    ],
)
def test_a_signal_stops_the_run_cleanly(genome, tmp_path, number, ranks, target):
    table, whole = genome
    job = start(table, tmp_path, ranks=ranks)
    wait_for_journal(job, tmp_path, 100_000)
    os.kill(job.pid if target is None else rank_process(job, target), number)
    assert "again to resume" in job.communicate(timeout=60)[1]
    assert job.returncode == 75 and not (tmp_path / "genes.tsv").exists()
    assert Run(table, tmp_path).bytes == whole.bytes


def test_max_time_makes_headway_each_time(genome, tmp_path):
    table, whole = genome
    arguments = ("run", table, "-o", tmp_path, "--threads", 1, "--max-time", "0.001")
    sizes = []
    for _ in range(2):
        gpcycle(*arguments, status=75)
        sizes.append((tmp_path / "journal.bin").stat().st_size)
    assert sizes[1] > sizes[0]
    assert Run(table, tmp_path, "--max-time", "1h").bytes == whole.bytes


@pytest.mark.parametrize("share", [0.000001, 0.3, 0.9])
@pytest.mark.parametrize("damage", ["cut", "flip"])
def test_a_damaged_journal_costs_only_the_damaged_work(genome, tmp_path, damage, share):
    table, whole = genome
    journal = bytearray((whole.folder / "journal.bin").read_bytes())
    at = int(share * len(journal))
    journal[at] ^= 1
    (tmp_path / "journal.bin").write_bytes(journal[:at] if damage == "cut" else journal)
    resumed = Run(table, tmp_path)
    assert resumed.bytes == whole.bytes and "damaged" in resumed.stderr
    assert damage == "cut" or resumed.summary["execution"]["chunks"] < 40


def test_only_a_change_to_the_fit_needs_a_restart(clean, run, tmp_path):
    folder = shutil.copytree(clean.folder, tmp_path / "out")
    assert "starts was 16, and is now 50" in refusal("run", CLEAN, "-o", folder, "--starts", 50)
    (tmp_path / "other.tsv").write_text(CLEAN.read_text().replace("21.770", "21.771"))
    assert "input was" in refusal("run", tmp_path / "other.tsv", "-o", folder)
    assert contents(folder) == contents(clean.folder)

    for options in (
        ("--rank-by", "ratio", "--top", 3),
        ("--null", "strict"),
        ("--labels", "arser"),
    ):
        again = Run(CLEAN, folder, *options)
        assert again.summary["timings"]["worker_genes"] == 0
        assert again.bytes == run(CLEAN, *options).bytes != clean.bytes
    restarted = Run(CLEAN, folder, "--starts", 50, "--restart", "--no-report")
    assert restarted.summary["execution"]["resumed_genes"] == 0
    assert not (folder / "report.html").exists()


def test_a_second_run_cannot_disturb_the_first(genome, tmp_path):
    table, whole = genome
    job = start(table, tmp_path)
    wait_for_journal(job, tmp_path, 1)
    job.send_signal(signal.SIGSTOP)
    try:
        assert "in use by another run" in refusal("run", CLEAN, "-o", tmp_path, "--restart")
    finally:
        job.send_signal(signal.SIGCONT)
    job.communicate(timeout=120)
    assert (tmp_path / "genes.tsv").read_bytes() == whole.bytes


@pytest.mark.parametrize("limit", [100_000, 1_000_000])
def test_a_failed_write_is_reported_and_can_be_resumed(genome, tmp_path, limit):
    table, whole = genome

    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    assert "cannot write" in gpcycle("run", table, "-o", tmp_path, status=1, preexec_fn=cap).stderr
    assert not (tmp_path / "genes.tsv").exists()
    assert Run(table, tmp_path).bytes == whole.bytes


def test_an_unwritable_directory_is_refused(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot write to the directory" in refusal("run", CLEAN, "-o", tmp_path / "file" / "out")


@pytest.mark.parametrize("version", sorted((DATA / "formats").iterdir()), ids=lambda p: p.name)
def test_files_of_each_format_version_open(version, tmp_path):
    folder = shutil.copytree(version, tmp_path / "old")
    gpcycle("plot", folder, "gene02")
    assert "period 23" in (folder / "plots" / "gene02.svg").read_text()
    resumed = Run(folder / "input.h5", folder)
    assert resumed.summary["execution"]["resumed_genes"] == 12
    old = read_table(version / "genes.tsv")
    for name in ("deviance", "ratio", "log_bayes_factor", "phase", "amplitude_high", "samples"):
        assert resumed.genes[name].equals(old[name])


def test_a_newer_format_is_refused(tmp_path):
    gpcycle("import", CLEAN, "-o", tmp_path / "s.h5")
    with h5py.File(tmp_path / "s.h5", "a") as store:
        store.attrs["format_version"] = 99
    assert "Upgrade" in refusal("run", tmp_path / "s.h5", "-o", tmp_path / "out")

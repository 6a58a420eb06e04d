"""Stopping, killing and resuming a run."""

import itertools
import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest
from journal import genes_in_record_at, journalled_genes
from program import (
    CLEAN,
    Run,
    command,
    contents,
    files_of_at_most,
    gpcycle,
    refusal,
    simulate,
    times,
)


def start(table, folder, *options, ranks=0):
    arguments = command("run", table, "-o", folder, "--threads", 1, *options, ranks=ranks)
    return subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wait_for_journal(job, folder, size):
    journal = folder / "journal.bin"
    while job.poll() is None and not (journal.exists() and journal.stat().st_size >= size):
        time.sleep(0.001)


def wait_for_genes(job, folder, count):
    while job.poll() is None and journalled_genes(folder) < count:
        time.sleep(0.005)


def rank_process(job, rank):
    for pid in Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split():
        if f"OMPI_COMM_WORLD_RANK={rank}\0" in Path(f"/proc/{pid}/environ").read_text():
            return int(pid)
    raise ProcessLookupError(rank)


def test_tables_of_many_blocks_are_the_same_whoever_formats_them(tmp_path):
    simulate(tmp_path / "t.tsv", "--genes", 7000)
    ways = {"alone": (1, 0), "threads": (3, 0), "ranks": (1, 3)}
    for name, (threads, ranks) in ways.items():
        Run(tmp_path / "t.tsv", tmp_path / name, "--no-fit", "--threads", threads, ranks=ranks)
    for file in ("genes.tsv", "results.h5", "report.html"):
        assert len({(tmp_path / name / file).read_bytes() for name in ways}) == 1, file


@pytest.mark.parametrize("seed", range(int(os.environ.get("GPCYCLE_KILLS", "3"))))
def test_a_killed_run_resumes_to_the_same_result(genome, tmp_path, seed):
    table, whole = genome
    chance = random.Random(seed)
    ranks = chance.choice([2, 3, 4])
    job = start(table, tmp_path, ranks=ranks)
    wait_for_genes(job, tmp_path, chance.randint(1, 2990))
    time.sleep(chance.uniform(0, 0.02))
    with suppress(ProcessLookupError, FileNotFoundError):
        os.kill(job.pid if seed % 3 == 2 else rank_process(job, seed % 3), signal.SIGKILL)
    job.wait(60)
    job.stderr.close()
    kept = journalled_genes(tmp_path)
    resumed = Run(table, tmp_path, ranks=chance.choice([n for n in (0, 2, 3, 5) if n != ranks]))
    assert resumed.bytes == whole.bytes
    assert resumed.summary["execution"]["resumed_genes"] >= kept > 0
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
    wait_for_genes(job, tmp_path, 1)
    os.kill(job.pid if target is None else rank_process(job, target), number)
    assert "again to resume" in job.communicate(timeout=60)[1]
    assert job.returncode == 75 and not (tmp_path / "genes.tsv").exists()
    kept = journalled_genes(tmp_path)
    resumed = Run(table, tmp_path)
    assert resumed.bytes == whole.bytes
    assert resumed.summary["execution"]["resumed_genes"] == kept
    # A gene that was fitted again would be in the journal twice.
    assert 0 < kept < journalled_genes(tmp_path) == 3000


def test_max_time_stops_the_run_and_loses_no_work(genome, tmp_path):
    """The limit grows until it is enough for this machine."""
    table, whole = genome
    stops = 0
    for limit in (0.001 * 4**power for power in itertools.count()):
        with start(table, tmp_path, "--max-time", limit) as job:
            said = job.communicate(timeout=600)[1]
        if job.returncode == 0:
            break
        assert job.returncode == 75 and "again to resume" in said
        stops += 1
    assert stops > 0 and (tmp_path / "genes.tsv").read_bytes() == whole.bytes
    # A gene that was fitted again would be in the journal twice.
    assert journalled_genes(tmp_path) == 3000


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
    if damage == "flip":
        lost = genes_in_record_at(whole.folder / "journal.bin", at)
        assert resumed.summary["execution"]["resumed_genes"] == 3000 - lost
        assert resumed.summary["execution"]["chunks"] <= max(lost, 1)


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

    cap = files_of_at_most(limit)

    assert "cannot write" in gpcycle("run", table, "-o", tmp_path, status=1, preexec_fn=cap).stderr
    assert not (tmp_path / "genes.tsv").exists()
    assert Run(table, tmp_path).bytes == whole.bytes


def test_an_unwritable_directory_is_refused(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot write to the directory" in refusal("run", CLEAN, "-o", tmp_path / "file" / "out")


def stops_soon(job, how):
    if how == "signal":
        job.terminate()
    assert "stopped: " in job.communicate(timeout=60)[1] and job.returncode == 75


@pytest.mark.parametrize("how", ["signal", "max-time"])
@pytest.mark.parametrize("source", ["standard input", "named pipe"])
def test_a_run_that_waits_for_its_input_can_be_stopped(tmp_path, source, how):
    os.mkfifo(tmp_path / "pipe")
    limit = ("--max-time", 1) if how == "max-time" else ()
    table = "-" if source == "standard input" else tmp_path / "pipe"
    reader, writer = os.pipe()
    arguments = command("run", table, "-o", tmp_path / "out", *limit)
    with subprocess.Popen(arguments, stdin=reader, stderr=subprocess.PIPE, text=True) as job:
        try:
            while "poll" not in Path(f"/proc/{job.pid}/wchan").read_text() and job.poll() is None:
                time.sleep(0.01)
            stops_soon(job, how)
        finally:
            job.kill()
            os.close(reader)
            os.close(writer)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("how", "ranks"), [("signal", 0), ("max-time", 2)])
def test_a_set_up_of_minutes_can_be_stopped(tmp_path, how, ranks):
    simulate(tmp_path / "s.tsv", "--genes", 4, *times(0, 0.5, 500))
    limit = ("--max-time", 1) if how == "max-time" else ()
    slow = ("--exact", "--period", "12:36", "--harmonics", 100, "--lengthscale", "1:5000")
    with start(tmp_path / "s.tsv", tmp_path, *slow, *limit, ranks=ranks) as job:
        try:
            wait_for_journal(job, tmp_path, 1)
            stops_soon(job, how)
        finally:
            job.kill()


def test_a_claim_holds_where_the_kernel_lock_does_not_reach(genome, tmp_path):
    """Another node's run on Lustre with localflock is seen only through its claim."""
    claim = tmp_path / ".claim"
    claim.write_text("another-node 1\n0")
    job = start(CLEAN, tmp_path)
    for beat in itertools.takewhile(lambda _: job.poll() is None, itertools.count()):
        claim.write_text(f"another-node 1\n{beat}")
        time.sleep(0.2)
    assert "in use by another run" in job.communicate()[1] and job.returncode == 2
    assert not (tmp_path / "journal.bin").exists()

    # The claim now stands still, as after a crash. This run would take minutes on any machine.
    job = start(genome[0], tmp_path, "--exact", "--starts", 200, "--full-search")
    wait_for_journal(job, tmp_path, 1)
    first = claim.read_text()
    assert f" {job.pid}\n" in first
    while claim.read_text() == first:
        time.sleep(0.01)
    job.send_signal(signal.SIGSTOP)
    claim.unlink()
    claim.write_text("another-node 1\n0")
    job.send_signal(signal.SIGCONT)
    assert "has taken over" in job.communicate(timeout=120)[1] and job.returncode == 1
    assert claim.exists() and not (tmp_path / "genes.tsv").exists()

"""Files of each format version, and work that another release left."""

import shutil

import h5py
import numpy as np
import pytest
from journal import rewrite
from program import CLEAN, DATA, Run, contents, gpcycle, read_table, refusal, simulate

each_version = pytest.mark.parametrize(
    "version", sorted((DATA / "formats").iterdir()), ids=lambda path: path.name
)


@each_version
def test_files_of_each_format_version_open(version, tmp_path):
    folder = shutil.copytree(version, tmp_path / "old")
    gpcycle("plot", folder, "gene02")
    assert "period 23" in (folder / "plots" / "gene02.svg").read_text()
    resumed = Run(folder / "input.h5", folder)
    assert resumed.summary["execution"]["resumed_genes"] == 12
    old = read_table(version / "genes.tsv")
    for name in ("deviance", "ratio", "log_bayes_factor", "phase", "amplitude_high", "samples"):
        assert resumed.genes[name].equals(old[name])


@each_version
def test_work_that_is_resumed_is_what_this_release_computes(version, run):
    """If this fails the numbers have drifted, and algorithm_version must change."""
    old = read_table(version / "genes.tsv").drop(columns="status")
    new = run(version / "input.h5").genes.loc[old.index]
    for name in old.columns:
        # Another processor rounds otherwise, which a flat optimum magnifies in its parameters.
        loose = name.startswith(("variance", "lengthscale", "noise", "ratio")) or name == "period"
        assert np.allclose(
            new[name], old[name], rtol=0.01 if loose else 2e-4, atol=1e-3 * loose, equal_nan=True
        ), name


@pytest.mark.parametrize(
    "edit",
    [
        lambda identity: identity.update(algorithm=99),
        lambda identity: identity.pop("draws"),
        lambda identity: identity.update({"a setting since removed": 1}),
    ],
    ids=["algorithm", "missing key", "extra key"],
)
def test_work_of_another_algorithm_is_recomputed(clean, tmp_path, edit):
    folder = shutil.copytree(clean.folder, tmp_path / "out")
    rewrite(folder / "journal.bin", lambda identity: None)
    assert Run(CLEAN, folder).summary["execution"]["resumed_genes"] == 12
    rewrite(folder / "journal.bin", edit)
    assert "seed was 1" in refusal("run", CLEAN, "-o", folder, "--seed", 2)

    earlier = contents(folder)
    stopped = gpcycle("run", CLEAN, "-o", folder, "--threads", 1, "--max-time", "0.001", status=75)
    assert "another version of the algorithm" in stopped.stderr
    assert all(contents(folder)[name] == earlier[name] for name in ("genes.tsv", "results.h5"))
    gpcycle("plot", folder, "gene02")
    again = Run(CLEAN, folder)
    assert again.summary["execution"]["resumed_genes"] == 0 and again.bytes == clean.bytes


def test_the_first_releases_work_is_kept_only_where_it_still_holds(clean, tmp_path):
    def as_first_release(identity):
        for key in (
            "algorithm",
            "counts",
            "zeros",
            "evidence",
            "factors",
            "subject and covariates",
        ):
            del identity[key]

    simulate(tmp_path / "s.tsv", "--genes", 300)
    for table, before, now, resumed in (
        (tmp_path / "s.tsv", ("--evidence", "gene"), ("--evidence", "gene"), 300),
        (tmp_path / "s.tsv", ("--evidence", "gene"), (), 0),
        (CLEAN, ("--period", "16:32"), ("--period", "16:32"), 0),
    ):
        Run(table, tmp_path / "out", *before, "--restart")
        rewrite(tmp_path / "out" / "journal.bin", as_first_release)
        again = Run(table, tmp_path / "out", *now)
        assert again.summary["execution"]["resumed_genes"] == resumed
        assert ("another version" in again.stderr) == (resumed == 0)

    folder = shutil.copytree(DATA / "formats" / "1", tmp_path / "old")
    assert "counts was false" in refusal("run", CLEAN, "-o", folder, "--counts")
    assert Run(CLEAN, folder).genes.strongest_harmonic.equals(clean.genes.strongest_harmonic)


def test_calibrations_by_the_number_of_gaps_are_not_reused(genome, tmp_path):
    table, whole = genome
    gpcycle("run", table, "-o", tmp_path, "--max-time", "0.001", status=75)
    rewrite(tmp_path / "journal.bin", lambda identity: None, [(3, 1 << 32, 1, bytes(16_000))])
    resumed = Run(table, tmp_path)
    assert "p-values are recomputed" in resumed.stderr and resumed.bytes == whole.bytes
    assert "recomputed" not in Run(table, tmp_path).stderr


def test_a_newer_format_is_refused(tmp_path):
    gpcycle("import", CLEAN, "-o", tmp_path / "s.h5")
    with h5py.File(tmp_path / "s.h5", "a") as store:
        store.attrs["format_version"] = 99
    assert "Upgrade" in refusal("run", tmp_path / "s.h5", "-o", tmp_path / "out")

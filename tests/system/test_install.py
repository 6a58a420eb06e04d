"""The installed tree, the Debian package and the study's script, used from outside the checkout."""

import json
import os
import subprocess

import pytest
from program import CLEAN, PROGRAM, ROOT, shared

pytestmark = pytest.mark.system


def sh(*words, **options):
    return subprocess.check_output([str(word) for word in words], text=True, **options)


def runs_the_study(prefix, folder):
    config = prefix / "share/gpcycle/config/study.toml"
    said = sh(prefix / "bin/gpcycle", "run", CLEAN, "--config", config, "-o", "out", cwd=folder)
    assert "by periodicity ratio" in said
    assert os.access(prefix / "share/gpcycle/jobs/submit", os.X_OK)
    assert (prefix / "share/man/man1/gpcycle.1").exists()
    assert "Luksan" in (prefix / "share/doc/gpcycle/LICENSE").read_text()


def test_a_project_builds_against_the_installed_library(tmp_path):
    prefix = tmp_path / "a prefix"
    sh("cmake", "--install", PROGRAM.parent, "--prefix", prefix)
    runs_the_study(prefix, tmp_path)
    example = prefix / "share/doc/gpcycle/docs/example"
    sh("cmake", "-S", example, "-B", tmp_path / "b", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    sh("cmake", "--build", tmp_path / "b")
    _, period, _, ratio = sh(tmp_path / "b" / "fit_one_series").split()
    assert float(period) == pytest.approx(25, abs=0.3) and float(ratio) > 0.9


@pytest.mark.slow
def test_the_package_runs_the_study(tmp_path):
    sh("cpack", "--config", PROGRAM.parent / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("gpcycle_*.deb")
    needs = sh("dpkg-deb", "--field", package, "Depends")
    assert "libnlopt" in needs and "openmpi-bin" in needs
    sh("dpkg-deb", "--extract", package, tmp_path / "root")
    runs_the_study(tmp_path / "root" / "usr", tmp_path)


def study(url, folder):
    environment = {**os.environ, "STUDY_URL": url, "STUDY_DIR": str(folder)}
    return subprocess.run(
        [ROOT / "tools/study"], env=environment, capture_output=True, text=True, check=False
    )


def test_a_wrong_download_is_refused(tmp_path):
    done = study(CLEAN.as_uri(), tmp_path)
    assert done.returncode == 2 and "wrong checksum" in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_the_study_is_downloaded_and_run(tmp_path):
    done = study(shared("data/edwards2006.tsv").as_uri(), tmp_path)
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "summary.json").read_text())["selected"] == 3504


@pytest.mark.slow
def test_the_demo_scores_itself(tmp_path):
    said = sh(ROOT / "tools/demo", tmp_path)
    assert "Confusion table" in said
    precision = next(line for line in said.split("\n") if "the default" in line).split()[-2]
    assert float(precision.rstrip("%")) > 90

"""What CMake makes of a packager's settings. Nothing is compiled."""

import re
import subprocess
from pathlib import Path

import pytest
from program import ROOT

pytestmark = pytest.mark.system


def configure(source, build, *settings):
    words = ["cmake", "-S", source, "-B", build, "-G", "Ninja", *settings]
    return subprocess.run(words, capture_output=True, text=True, check=False)


@pytest.fixture
def empty_project(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\n"
        "project(gpcycle VERSION 1 LANGUAGES NONE)\n"
        "install(FILES CMakeLists.txt DESTINATION share)\n"
        f'include("{ROOT}/src/cmake/debian_package.cmake")\n'
    )
    return tmp_path


def maintainer(project, *settings):
    build = project / "build"
    done = configure(project, build, *settings)
    assert done.returncode == 0, done.stderr
    subprocess.run(["cpack"], cwd=build, check=True)
    (package,) = build.glob("*.deb")
    return subprocess.check_output(["dpkg-deb", "-f", package, "Maintainer"], text=True).strip()


def test_the_maintainer_has_a_name_and_an_address(empty_project):
    assert re.fullmatch(r"[^<>,]+ <[^<>@ ]+@[^<>@ ]+\.invalid>", maintainer(empty_project))


def test_a_packager_can_name_the_maintainer(empty_project):
    named = "A Packager <packager@example.org>"
    assert maintainer(empty_project, f"-DGPCYCLE_MAINTAINER={named}") == named


def test_a_maintainer_without_an_address_is_refused(empty_project):
    done = configure(empty_project, empty_project / "build", "-DGPCYCLE_MAINTAINER=A Packager")
    assert done.returncode != 0 and "Name <address>" in " ".join(done.stderr.split())


def test_nlopt_may_name_its_target_nlopt_cxx(tmp_path):
    (folder,) = Path("/usr/lib").glob("*/cmake/nlopt_cxx")
    done = configure(ROOT, tmp_path, "-DGPCYCLE_CORE_ONLY=ON", f"-DNLopt_DIR={folder}")
    assert done.returncode == 0, done.stderr

"""The cookbook's commands, as they are written."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from program import CLEAN, PROGRAM, ROOT, read_table

INTERPRETERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"], "r": ["Rscript", "-e"]}
RECIPES = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/cookbook.md").read_text(), re.DOTALL)
SHOWN = ["q_value", "period_mean", "phase", "amplitude"]


def cook(language, folder):
    """Runs a language's recipes in order, and returns what they print."""
    return "".join(
        subprocess.check_output([*INTERPRETERS[language], code], cwd=folder, text=True)
        for written_in, code in RECIPES
        if written_in == language
    )


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A folder in which the shell recipes have run, since the others read their results."""
    folder = tmp_path_factory.mktemp("cookbook")
    (folder / "build").mkdir()
    (folder / "build" / "gpcycle").symlink_to(PROGRAM.resolve())
    (folder / "tests").symlink_to(ROOT / "tests")
    cook("sh", folder)
    return folder


@pytest.fixture
def called(checkout):
    genes = read_table(checkout / "results/mine/genes.tsv")
    assert 0 < genes.periodic.sum() < len(genes)
    return genes.loc[genes.periodic == 1, SHOWN]


def assert_shows(text, expected):
    """The printed table ends each row with a gene's id and its numbers."""
    rows = [line.split() for line in text.splitlines() if "gene" in line]
    printed = pd.DataFrame([row[-5:] for row in rows], columns=["id", *SHOWN]).set_index("id")
    assert text.split("\n")[0].split()[-4:] == SHOWN
    pd.testing.assert_frame_equal(printed.astype(float), expected, atol=1e-5)


def test_every_recipe_is_in_a_language_that_is_tested():
    assert {language for language, _ in RECIPES} == set(INTERPRETERS)


def test_the_shell_recipes_write_their_results(checkout):
    assert (checkout / "results/mine/plots/gene05.svg").exists()
    assert (checkout / "results/meta/meta2d_ct_prefix.csv").exists()
    assert 60 < read_table(checkout / "results/counts/genes.tsv").periodic.sum() < 100
    assert (checkout / "results/counts/report.html").exists()


def test_the_python_recipe_prints_the_calls_and_the_best_gene(checkout, called):
    table, arrays = cook("python", checkout).split("[", 1)
    assert_shows(table, called)
    best = read_table(CLEAN).loc[called.index[0]]
    numbers = np.array(re.findall(r"[\d.]+", arrays), dtype=float)
    assert list(numbers) == [*best.index.astype(float), *best]


def test_the_r_recipe_prints_the_calls_by_phase(checkout, called):
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Rscript (r-base-core)")
    assert_shows(cook("r", checkout), called.sort_values("phase"))

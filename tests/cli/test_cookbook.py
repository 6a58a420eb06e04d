"""The cookbook's commands, as they are written."""

import re
import shutil
import subprocess
import sys

from program import PROGRAM, ROOT

INTERPRETERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"], "r": ["Rscript", "-e"]}


def test_every_recipe_runs(tmp_path):
    (tmp_path / "build").symlink_to(PROGRAM.parent)
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    recipes = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/cookbook.md").read_text(), re.DOTALL)
    for language, code in recipes:
        if language != "r" or shutil.which("Rscript"):
            subprocess.run([*INTERPRETERS[language], code], cwd=tmp_path, check=True)
    assert (tmp_path / "results/mine/plots/gene05.svg").exists()
    assert (tmp_path / "results/meta/meta2d_ct_prefix.csv").exists()

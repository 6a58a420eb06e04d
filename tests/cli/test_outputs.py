"""No output replaces an input, and nothing of an earlier run passes for this one's."""

import shutil

import pytest
from program import CLEAN, Run, contents, gpcycle, refusal

TABLE = CLEAN.read_text()
SERIES = "".join(f"{t}\t{t % 4 + t / 10}\n" for t in range(20))
SHEET = "".join(f"{t},{t}\n" for t in range(26, 75, 4))
CONFIG = "# no settings\n"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        *[
            (name, TABLE, ("run", name, "-o", ".", "--restart"))
            for name in ("genes.tsv", "summary.json", "results.h5", "input.h5", "journal.bin")
        ],
        ("report.html", TABLE, ("run", "report.html", "-o", ".", "--no-report")),
        ("genes.tsv", TABLE, ("run", "link", "-o", "new/..")),
        ("genes.tsv", TABLE, ("run", "-", "-o", ".")),
        ("genes.tsv", "gene02\n", ("run", CLEAN, "-o", ".", "--labels", "genes.tsv")),
        ("genes.tsv", "gene02,x\n", ("run", CLEAN, "-o", ".", "--annotation", "genes.tsv")),
        ("genes.tsv", SHEET, ("run", CLEAN, "-o", ".", "--samples", "genes.tsv")),
        ("summary.json", CONFIG, ("run", CLEAN, "-o", ".", "--config", "summary.json")),
        (
            "meta2d_clean.tsv",
            "gene02\n",
            ("run", CLEAN, "-o", ".", "--format", "metacycle", "--labels", "link"),
        ),
        ("table", TABLE, ("import", "table", "-o", "table")),
        ("sheet", SHEET, ("import", CLEAN, "-o", "sheet", "--samples", "sheet")),
        ("points.tsv", SERIES, ("decompose", "points.tsv", "-o", ".", "--period", 4)),
        ("s.truth.tsv", CONFIG, ("simulate", "-o", "s.tsv", "--genes", 2, "--config", "link")),
        ("fits.svg", CONFIG, ("benchmark", "-o", ".", "--repeats", 2, "--config", "link")),
        ("k.svg", CONFIG, ("kernels", "-o", "k.svg", "--config", "link")),
    ],
)
def test_no_output_replaces_an_input(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    (tmp_path / "link").symlink_to(name)
    before = contents(tmp_path)
    with (tmp_path / name).open() as source:
        message = refusal(*words, cwd=tmp_path, stdin=source)
    assert f"{name} is an input" in message and contents(tmp_path) == before


def test_the_truth_cannot_replace_the_simulated_values(tmp_path):
    assert "--truth" in refusal("simulate", "-o", "s.tsv", "--truth", "./s.tsv", cwd=tmp_path)


def test_a_restart_removes_what_was_derived_and_nothing_of_the_users(tmp_path):
    Run(CLEAN, tmp_path, "--format", "metacycle")
    gpcycle("plot", tmp_path, "gene01", "gene02")
    Run(CLEAN, tmp_path, "--format", "metacycle", "--fdr", 0.2)
    assert len(list((tmp_path / "plots").iterdir())) == 2

    shutil.copy(CLEAN, tmp_path / "other.tsv")
    Run(tmp_path / "other.tsv", tmp_path, "--restart", "--seed", 2)
    assert list(tmp_path.glob("meta2d_*")) == [] and not (tmp_path / "plots").exists()

    gpcycle("plot", tmp_path, "gene01")
    theirs = {"plots/figure.svg": "<svg/>", "meta2d_real.txt": "CycID\tJTK_pvalue\tmeta2d_pvalue\n"}
    for name, text in theirs.items():
        (tmp_path / name).write_text(text)
    Run(CLEAN, tmp_path, "--restart")
    assert not (tmp_path / "plots" / "gene01.svg").exists()
    assert all((tmp_path / name).read_text() == text for name, text in theirs.items())


def test_derived_files_last_as_long_as_the_results_that_they_show(tmp_path):
    Run(CLEAN, tmp_path, "--format", "metacycle")
    gpcycle("plot", tmp_path, "gene02")
    derived = [tmp_path / "meta2d_clean.tsv", tmp_path / "plots" / "gene02.svg"]
    brief = ("--restart", "--threads", 1, "--max-time", "0.001")
    gpcycle("run", CLEAN, "-o", tmp_path, "--null", "strict", *brief, status=75)
    assert all(path.exists() for path in derived)
    Run(CLEAN, tmp_path, "--null", "strict")
    assert not any(path.exists() for path in derived)

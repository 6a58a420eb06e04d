"""The sample table: shown, edited, selected from, and kept in a store."""

import re
import shlex

import h5py
import pandas as pd
import pytest
from program import DATA, INPUTS, NO_FIT, gpcycle, refusal, stored

CASES = INPUTS / "cases"
DAY = [0, 4, 8, 12, 16, 20]


def write(path, names):
    path.write_text(f"id,{','.join(names)}\ng,{','.join(f'{i}.5' for i in range(len(names)))}\n")
    return path


def columns_read(tmp_path, table, *options):
    """The positions, from 0, of the columns that were read from a table made by `write`."""
    gpcycle("import", table, "-o", tmp_path / "s.h5", *options)
    with h5py.File(tmp_path / "s.h5") as store:
        return sorted(int(value) for value in store["values"][0])


def test_shows_the_reading_and_writes_the_table(tmp_path):
    said = gpcycle("inspect", CASES / "young_aged.csv", "-o", tmp_path / "s.csv")
    assert "24 samples in 2 conditions ('LVY', 'LVA')" in said.stdout
    assert re.search(r"LVA2ZT20_FPKM +20 +LVA +2\n", said.stdout)
    sheet = pd.read_csv(tmp_path / "s.csv")
    assert list(sheet) == ["sample", "time", "condition", "replicate", "time_unit"]
    assert list(sheet.time) == [t for t in DAY for _ in "12"] * 2
    assert list(sheet.condition) == ["LVY"] * 12 + ["LVA"] * 12


def test_is_the_way_out_of_a_refusal(tmp_path):
    table = write(tmp_path / "t.csv", ["=a", "b", "b", "c", "d", "spare"])
    assert "gpcycle inspect" in refusal("run", table, "-o", tmp_path / "out")
    said = gpcycle("inspect", table, "-o", tmp_path / "s.csv")
    assert "hold no times" in said.stderr
    unfilled = refusal("import", table, "-o", tmp_path / "x", "--samples", tmp_path / "s.csv")
    assert "sample '=a' has no time" in unfilled
    sheet = pd.read_csv(tmp_path / "s.csv")
    assert list(sheet["sample"]) == ["'=a", "b#1", "b#2", "c", "d", "spare"]
    sheet.assign(time=[18, 12, 0, 6, 24, 0])[:5].to_csv(tmp_path / "s.csv", index=False)
    said = gpcycle("import", table, "-o", tmp_path / "s.h5", "--samples", tmp_path / "s.csv")
    assert "not in the sheet: 'spare'" in said.stderr
    with h5py.File(tmp_path / "s.h5") as store:
        assert list(store["values"][0]) == [2.5, 3.5, 1.5, 0.5, 4.5]


def test_an_edited_condition_overrules_the_names(run, tmp_path):
    table = INPUTS / "refused" / "two_conditions.csv"
    gpcycle("inspect", table, "-o", tmp_path / "s.csv")
    options = ("--samples", tmp_path / "s.csv")
    assert "'WT' (6 samples), 'KO' (6" in refusal("run", table, "-o", tmp_path / "out", *options)
    pd.read_csv(tmp_path / "s.csv").assign(condition="both").to_csv(tmp_path / "s.csv", index=False)
    assert "2 replicates" in run(table, *options, *NO_FIT).stdout


def test_never_writes_over_its_input(tmp_path):
    table = write(tmp_path / "t.csv", ["0", "6", "12", "18"])
    assert "is an input" in refusal("inspect", table, "-o", table)


@pytest.mark.parametrize(
    "pattern",
    ["{c}_ZT{t}_{r}", "{c}{r}ZT{t}", "ZT{t}_{r}_{c}", "x {c} {t}h r{r}", "{c}_{r}_ZT{t}_female"],
)
@pytest.mark.parametrize("conditions", [("WT", "KO", "WTxKO"), ("it's", "its"), ("x", "xy", "y")])
def test_the_advice_keeps_all_of_one_condition(tmp_path, pattern, conditions):
    names = [pattern.format(c=c, t=t, r=r) for c in conditions for t in DAY for r in "123"]
    table = write(tmp_path / "t.csv", names)
    message = refusal("run", table, "-o", tmp_path / "out")
    assert message.count("(18 samples)") == len(conditions) and "gpcycle compare" in message
    advice = shlex.split(re.search(r"as in (--columns '[^']*')", message)[1])
    assert columns_read(tmp_path, table, *advice) == list(range(18))


def test_lists_the_first_conditions_and_counts_the_rest(tmp_path):
    tissues = ["aorta", "fat", "gut", "heart", "kidney", "liver", "lung", "muscle", "skin"]
    table = write(tmp_path / "t.csv", [f"{tissue}_CT{t}" for tissue in tissues for t in DAY])
    message = refusal("run", table, "-o", tmp_path / "out")
    assert all(f"'{tissue}' (6 samples)" in message for tissue in tissues[:6])
    assert "9 different conditions" in message and "and 3 more" in message


@pytest.fixture
def factorial(tmp_path):
    """Two genotypes by two tissues, known only to a sheet."""
    rows = [(g, s, t) for g in ("WT", "KO") for s in ("liver", "lung") for t in DAY]
    sheet = pd.DataFrame(rows, columns=["genotype", "tissue", "time"])
    sheet.index = [f"lib{chr(97 + i)}x" for i in range(24)]
    sheet.to_csv(tmp_path / "s.csv")
    return write(tmp_path / "t.csv", sheet.index), "--samples", tmp_path / "s.csv"


@pytest.mark.parametrize(
    ("patterns", "wanted"),
    [
        ("genotype=KO,tissue=liver", range(12, 18)),
        ("KO,lung", range(18, 24)),
        ("tissue=liver,tissue=lung,genotype=W*", range(12)),
        ("condition=WT_lung", range(6, 12)),
        ("lib[a-p]x,KO", range(12, 16)),
    ],
)
def test_columns_takes_values_of_the_sample_table(tmp_path, factorial, patterns, wanted):
    assert columns_read(tmp_path, *factorial, "--columns", patterns) == list(wanted)


def test_each_factor_must_be_accounted_for(run, tmp_path, factorial):
    def refused(*options):
        return refusal("run", *factorial, "-o", tmp_path / "out", *options)

    assert "--columns 'genotype=WT,tissue=liver'" in refused()
    assert "by 'tissue' the samples" in refused("--columns", "WT")
    assert "by 'tissue' the samples" in refused("--covariate", "genotype")
    assert "are 'liver', 'lung'" in refused("--columns", "WT,tissue=livr")
    for name in ("import", "inspect"):
        said = gpcycle(name, *factorial, "-o", tmp_path / name, "--condition-column", 3).stdout
        assert "2 conditions ('liver', 'lung')" in said
    pooled = run(*factorial, "--columns", "WT", "--condition-column", "genotype", *NO_FIT)
    assert "differ in 'tissue' ('liver', 'lung') were pooled" in pooled.stderr


def test_a_store_keeps_the_conditions_apart(run, tmp_path, factorial):
    gpcycle("import", *factorial, "-o", tmp_path / "all.h5")
    with h5py.File(tmp_path / "all.h5") as store:
        assert store.attrs["format_version"] == 2
        assert list(store["sample_column_names"].asstr()) == ["condition", "genotype", "tissue"]
    assert "4 different conditions" in refusal("run", tmp_path / "all.h5", "-o", tmp_path / "out")
    assert columns_read(tmp_path, tmp_path / "all.h5", "--columns", "KO,liver") == [*range(12, 18)]
    both = ("--covariate", "genotype,tissue")
    assert "4 replicates" in run(tmp_path / "all.h5", *both, *NO_FIT).stdout


def test_a_store_of_pooled_samples_stays_pooled(run, tmp_path):
    table = INPUTS / "refused" / "two_conditions.csv"
    gpcycle("import", table, "-o", tmp_path / "s.h5", "--repeats", "replicates")
    with h5py.File(tmp_path / "s.h5") as store:
        assert store.attrs["format_version"] == 1
    assert "2 replicates" in run(tmp_path / "s.h5", *NO_FIT).stdout


def test_the_store_of_format_2_opens():
    said = gpcycle("inspect", DATA / "formats" / "2" / "conditions.h5").stdout
    assert "12 genes, 6 times from 0 to 20 h, 12 samples in 2 conditions ('WT', 'KO')" in said


@pytest.mark.parametrize(
    "clock",
    [" %H:%M:%S CEST", " %H:%M GMT+1", " %Hh%M", " %I %p", " %I:%M\u202f%p", "_%H:%M_liver"],
)
@pytest.mark.parametrize("across", [False, True])
def test_a_clock_in_any_spelling_keeps_its_date(tmp_path, clock, across):
    hours = list(range(9, 153, 2))
    stamps = (pd.Timestamp("2024-05-28") + pd.to_timedelta(hours, "h")).strftime("%Y-%m-%d" + clock)
    table = pd.DataFrame({"A1": hours, "A2": hours}, pd.Index(stamps, name="time")) + 0.5
    (table.T.rename_axis("id") if across else table).to_csv(tmp_path / "t.csv")
    gpcycle("import", tmp_path / "t.csv", "-o", tmp_path / "t.h5")
    _, times, values = stored(tmp_path / "t.h5")
    assert list(times) == hours == list(values[0] - 0.5)

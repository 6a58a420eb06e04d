"""`gpcycle compare` on planted rhythms: its inputs, designs, files and refusals."""

import re
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import pandas as pd
import pytest
from comparisons import DESIGNS, Compared, planted, samples_of
from journal import COMPARISONS, journalled_genes, without_records
from program import CLEAN, DATA, ROOT, command, contents, gpcycle, read_table, refusal, simulate

SAMPLES = samples_of({"WT": range(0, 48, 4), "KO": range(0, 48, 4)}, replicates=2)
CATEGORIES = {"lost": "loss", "gained": "gain", "later": "change", "raised": "same"}
CONTRACT = {
    "genes": "status rank different log_bayes_factor p_value q_value category category_probability",
    "conditions": "condition rhythmic_probability q_value mean amplitude phase peak_time",
    "pairs": "condition control p_value q_value category phase_shift amplitude_change mean_change",
}


@pytest.fixture
def compare(tmp_path):
    """Compares a table, with a sheet of its samples if one is given."""

    def call(table, *options, sheet=None):
        table.to_csv(tmp_path / "t.csv")
        if sheet is not None:
            sheet.to_csv(tmp_path / "sheet.csv")
            options += ("--samples", tmp_path / "sheet.csv")
        return Compared(tmp_path / "out", tmp_path / "t.csv", "--restart", *options)

    return call


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    planted(SAMPLES).to_csv(folder / "t.csv")
    return Compared(folder / "out", folder / "t.csv")


def assert_finds_what_was_planted(result, level=True):
    assert dict(result.genes.category[list(CATEGORIES)]) == CATEGORIES
    assert result.genes.different.sum() <= 4
    later = result.pairs.loc["later"]
    assert later.phase_shift == pytest.approx(5, abs=0.5)  # from 22 h to 3 h
    assert later.amplitude_change == pytest.approx(1, abs=0.2)
    assert result.pairs.phase_shift[["lost", "gained"]].isna().all()
    assert not level or result.pairs.mean_change["raised"] == pytest.approx(1, abs=0.15)


def test_the_files_hold_what_was_planted(plain):
    assert_finds_what_was_planted(plain)
    later = plain.conditions.loc["later"].set_index("condition")
    assert np.allclose(later[["mean", "amplitude", "phase"]], [[8, 1, 22], [8, 2, 3]], atol=0.3)
    assert list(plain.conditions.rhythmic_probability["lost"].round(1)) == [1, 0]
    assert plain.summary["categories"] == dict.fromkeys(plain.summary["categories"], 0) | dict(
        plain.genes.category.value_counts()
    )
    reference = (ROOT / "docs" / "compare.md").read_text()
    with h5py.File(plain.folder / "results.h5") as results:
        for name, columns in CONTRACT.items():
            table, group = getattr(plain, name), results if name == "genes" else results[name]
            assert [column for column in table if column in columns.split()] == columns.split()
            assert list(group["id"].asstr()) == list(table.index)
            for column in table.select_dtypes("number"):
                assert np.allclose(group[column], table[column], rtol=1e-5, atol=0, equal_nan=True)
            for column in table:
                assert f"`{column.removesuffix('_low').removesuffix('_high')}`" in reference


def test_the_control_can_be_chosen(compare, plain):
    swapped = compare(planted(SAMPLES), "--control", "KO")
    assert list(swapped.genes.category[["lost", "gained"]]) == ["gain", "loss"]
    assert swapped.pairs.phase_shift["later"] == pytest.approx(-plain.pairs.phase_shift["later"])


def test_a_sheet_can_name_the_column(compare):
    sheet = SAMPLES.set_axis([f"s{i}" for i in range(len(SAMPLES))])
    table = planted(sheet)
    sheet = sheet.rename(columns={"condition": "genotype"}).assign(diet=["a", "b"] * 24)
    assert len(compare(table, sheet=sheet).summary["conditions"]) == 4
    chosen = compare(table, "--condition", "genotype", sheet=sheet)
    assert "diet" in chosen.stderr
    assert_finds_what_was_planted(chosen)
    assert compare(table, "--condition-column", "genotype", sheet=sheet).bytes == chosen.bytes


def test_files_are_joined_by_id_whatever_their_times(tmp_path):
    samples = samples_of({"WT": range(0, 48, 2), "KO": range(13, 60, 3)})
    table = planted(samples)
    for name, rows in (("WT", table), ("KO", table.iloc[-2::-1])):
        rows.filter(like=name).rename(columns=lambda title: title[3:]).to_csv(
            tmp_path / f"{name}.csv"
        )
    result = Compared(tmp_path / "out", tmp_path / "WT.csv", tmp_path / "KO.csv")
    assert_finds_what_was_planted(result)
    assert result.summary["conditions"] == ["WT", "KO"]
    assert result.genes.status[table.index[-1]] == "too_few_times"
    assert table.index[-1] in result.stderr


def test_one_sheet_serves_several_files(tmp_path):
    table, files = planted(SAMPLES), [tmp_path / "WT.csv", tmp_path / "KO.csv"]
    for path in files:
        table.filter(like=path.stem).to_csv(path)
    sheet = SAMPLES.assign(condition="liver")
    sheet.to_csv(tmp_path / "s.csv")
    words = (*files, "--samples", tmp_path / "s.csv")
    assert Compared(tmp_path / "out", *words).summary["conditions"] == ["WT", "KO"]
    pd.concat([sheet, sheet[:1].set_axis(["lost"])]).to_csv(tmp_path / "s.csv")
    assert "lack 1 sample of the sheet: 'lost'" in Compared(tmp_path / "out", *words).stderr
    sheet.rename({sheet.index[0]: "misspelt"}).to_csv(tmp_path / "s.csv")
    assert "named 'misspelt'" in refusal("compare", *words, "-o", tmp_path / "out")
    assert "twice" in refusal("compare", files[0], f"{tmp_path}/./WT.csv", "-o", tmp_path / "out")


def test_each_of_several_conditions_is_set_against_the_control(compare):
    samples = samples_of(dict.fromkeys(("WT", "HET", "KO"), range(0, 48, 4)))
    result = compare(planted(samples))
    assert list(result.genes.category[list(CATEGORIES)]) == ["different"] * 3 + ["same"]
    categories = result.pairs.pivot(columns="condition", values="category").loc[list(CATEGORIES)]
    assert dict(categories.KO) == CATEGORIES
    assert list(categories.HET) == ["same", "arrhythmic", "same", "same"]


def test_gaps_and_a_few_genes(compare):
    table = planted(SAMPLES)
    table = table.mask(np.random.default_rng(2).random(table.shape) < 0.2)
    gapped = compare(table)
    assert_finds_what_was_planted(gapped)
    assert compare(table.fillna(0), "--zeros", "missing").bytes == gapped.bytes
    few = compare(table[:8])
    assert few.summary["settings"]["evidence"] == "gene"
    assert_finds_what_was_planted(few)


def test_counts_are_normalised(compare):
    random = np.random.default_rng(2)
    means = 2 ** (planted(SAMPLES) + 3) * random.uniform(0.3, 3, len(SAMPLES))
    counts = pd.DataFrame(random.poisson(means), means.index, means.columns)
    assert_finds_what_was_planted(compare(counts, "--counts"))


@pytest.mark.parametrize("nested", [True, False])
def test_subjects_within_and_across_conditions(compare, nested):
    sheet = samples_of(dict.fromkeys(("WT", "KO"), range(0, 24, 4)), replicates=4)
    sheet["mouse"] = [name[-1] + name[:2] * nested for name in sheet.index]
    codes = pd.factorize(sheet.mouse)[0]
    table = planted(sheet) + 3 * np.random.default_rng(2).normal(size=(250, 8))[:, codes]
    result = compare(table, "--subject", "mouse", "--period", 24, sheet=sheet)
    assert_finds_what_was_planted(result, level=not nested)
    # Each subject's own level is no evidence of a change of mean.
    noise = result.pairs.filter(like="noise", axis=0)
    assert 0.91 < (noise.mean_change_low * noise.mean_change_high < 0).mean() < 0.99


def test_a_covariate_is_taken_out(compare):
    random = np.random.default_rng(2)
    sheet = SAMPLES.assign(rin=random.normal(size=len(SAMPLES)).round(2))
    table = planted(SAMPLES) + np.outer(random.choice([-5, 5], 250), sheet.rin)
    assert_finds_what_was_planted(compare(table, "--covariate", "rin", "--factors", 0, sheet=sheet))


def test_noise_that_replicates_share_is_no_difference(compare):
    table = planted(SAMPLES)
    table += np.random.default_rng(2).normal(0, 0.2, (250, 24)).repeat(2, axis=1)
    careless = compare(table)
    assert (
        "--replicates shared" in careless.stderr and (careless.genes.p_value < 0.05).mean() > 0.12
    )
    assert (compare(table, "--replicates", "shared").genes.p_value < 0.05).mean() < 0.09


def with_rhythms(samples, periods, share=0.4, noise=0.2):
    """The first of 500 genes have rhythms of these periods, which start at the same phase."""
    random = np.random.default_rng(3)
    angles = np.array(2 * np.pi * samples.time / periods) + random.uniform(0, 7, (500, 1))
    waves = np.cos(angles) * (np.arange(500) < 500 * share)[:, None]
    ids = [f"g{i}" for i in range(500)]
    return pd.DataFrame(waves + random.normal(8, noise, waves.shape), ids, samples.index)


@pytest.mark.parametrize("own", [range(0, 48, 4), range(24, 48, 4)])
def test_a_shared_period_is_no_difference_between_unlike_times(compare, own):
    samples = samples_of({"WT": range(0, 24, 4), "KO": own}, replicates=3)
    result = compare(with_rhythms(samples, 22))
    assert result.genes.different.sum() <= 2 and "have a period" not in result.stderr


def test_unlike_periods_and_scales_are_warned_of(compare, plain):
    samples = samples_of(dict.fromkeys(("WT", "KO"), range(0, 96, 4)))
    result = compare(with_rhythms(samples, samples.condition.map({"WT": 24, "KO": 21})))
    periods = re.search(r"about (\S+) in 'WT' and (\S+) in 'KO'", result.stderr).groups()
    assert list(map(float, periods)) == pytest.approx([24, 21], abs=0.3)
    table = planted(SAMPLES)
    unlogged = table.filter(like="WT").join(2 ** table.filter(like="KO"))
    assert "different scales" in compare(unlogged).stderr and plain.summary["warnings"] == []


def test_noise_is_not_taken_for_rhythms_where_those_are_common(compare):
    samples = samples_of(dict.fromkeys(("WT", "KO"), range(0, 24, 4)))
    result = compare(with_rhythms(samples, 24, share=0.7, noise=0.15))
    flat = [f"g{i}" for i in range(350, 500)]
    assert (result.genes.category[flat] == "same").mean() < 0.25
    assert result.conditions.rhythmic_probability[flat].mean() < 0.6
    assert result.pairs.phase_shift[flat].notna().mean() < 0.1


def test_a_silent_condition_does_not_blur_the_other(compare):
    table = planted(SAMPLES)
    table.loc["silenced"] = table.loc["lost"].where(SAMPLES.condition == "WT", 0)
    result = compare(table)
    own = result.conditions.query("condition == 'WT'")
    widths = own.amplitude_high - own.amplitude_low
    assert widths["silenced"] == pytest.approx(widths["lost"], rel=0.2)
    assert result.genes.category["silenced"] == "loss"


def test_another_period(compare):
    assert_finds_what_was_planted(compare(planted(SAMPLES), "--period", "12:36"))
    halved = compare(planted(SAMPLES), "--period", 12, sheet=SAMPLES.assign(time=SAMPLES.time / 2))
    assert halved.pairs.phase_shift["later"] == pytest.approx(2.5, abs=0.2)


@pytest.mark.parametrize(
    ("sheet", "options", "words"),
    [
        (SAMPLES.assign(condition="WT"), (), "one condition"),
        (SAMPLES.query("condition == 'WT' or time < 12"), (), "'KO' has only 3 distinct times"),
        (SAMPLES.assign(lab=SAMPLES.condition + "x"), ("--covariate", "lab"), "confounded"),
        (SAMPLES.rename(columns={"condition": "lab"}), ("--covariate", "lab"), "confounded"),
        (SAMPLES.query("condition == 'WT' or time % 12 == 0"), (), "only two of its phases"),
        (SAMPLES.assign(condition=[*SAMPLES.condition[:-1], "NA"]), (), "'KO_ZT44_b' has no value"),
        (SAMPLES, ("--condition", "strain"), "--condition 'strain'"),
        (SAMPLES, ("--control", "wt"), "'WT', 'KO'"),
        (SAMPLES.assign(run=SAMPLES.time.map("r{}".format) + SAMPLES.condition),
         ("--subject", "run"), "--subject"),
    ],
)  # fmt: skip
def test_bad_designs_are_refused(tmp_path, sheet, options, words):
    planted(SAMPLES.loc[sheet.index]).to_csv(tmp_path / "t.csv")
    sheet.to_csv(tmp_path / "s.csv")
    arguments = (tmp_path / "t.csv", "--samples", tmp_path / "s.csv", *options)
    assert words in refusal("compare", *arguments, "-o", tmp_path / "out")
    assert not (tmp_path / "out" / "genes.tsv").exists()


def test_a_run_and_a_comparison_do_not_replace_each_other_unasked(plain, tmp_path):
    folder = shutil.copytree(plain.folder, tmp_path / "out")
    assert "--restart" in refusal("run", CLEAN, "-o", folder)
    assert contents(folder) == contents(plain.folder)
    gpcycle("run", CLEAN, "-o", folder, "--restart")
    assert not {"pairs.tsv", "conditions.tsv"} & set(contents(folder))
    assert "--restart" in refusal("compare", plain.folder.parent / "t.csv", "-o", folder)


def test_a_new_cut_off_needs_no_new_work(plain, tmp_path):
    folder = shutil.copytree(plain.folder, tmp_path / "out")
    again = Compared(folder, plain.folder.parent / "t.csv", "--fdr", 1e-300)
    assert again.summary["execution"]["resumed_genes"] == 250 and again.summary["different"] == 0
    other = (plain.folder.parent / "t.csv", "--control", "KO", "--isa", "baseline")
    assert "is now \"'KO', 'WT'" in refusal("compare", *other, "-o", folder)
    execution = Compared(folder, *other, "--restart").summary["execution"]
    assert execution["resumed_genes"] == 0 and execution["isa"] == "baseline"


@pytest.mark.genome_wide
def test_ranks_and_kills_change_no_byte(tmp_path):
    table = tmp_path / "s.tsv"
    simulate(table, "--genes", 3000, "--conditions", 3, "--missing", 0.01, *DESIGNS["12x1"])
    whole = Compared(tmp_path / "whole", table, "--threads", 1)
    brief = ("--threads", 1, "--max-time", 0.001)
    gpcycle("compare", table, "-o", tmp_path / "ranks", *brief, status=75)
    shutil.copy(whole.folder / "journal.bin", tmp_path / "journal.bin")
    without_records(tmp_path / "journal.bin", lambda _, first: first >= 750)
    kept = journalled_genes(tmp_path, COMPARISONS)
    ranks = Compared(tmp_path, table, "--threads", 2, ranks=3)
    assert 0 < ranks.summary["execution"]["resumed_genes"] == kept < 3000
    assert ranks.bytes == whole.bytes and ranks.summary["execution"]["threads"] == 2
    assert Compared(tmp_path / "ranks", table).bytes == whole.bytes

    folder = tmp_path / "killed"
    words = command("compare", table, "-o", folder, "--threads", 1)
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as job:
        # It runs only in short spells, so that it cannot finish while the journal is read.
        while job.poll() is None and not journalled_genes(folder, COMPARISONS):
            job.send_signal(signal.SIGCONT)
            time.sleep(0.002)
            job.send_signal(signal.SIGSTOP)
        job.kill()
    resumed = Compared(folder, table, ranks=2)
    assert 0 < resumed.summary["execution"]["resumed_genes"] < 3000
    assert resumed.bytes == whole.bytes


def test_a_comparison_of_the_second_format_opens_and_still_holds(tmp_path):
    """If the numbers have drifted, algorithm_version must change."""
    kept = DATA / "formats" / "2" / "comparison"
    folder = shutil.copytree(kept, tmp_path / "old")
    gpcycle("plot", folder, "later")
    assert "change" in (folder / "plots" / "later.svg").read_text()
    resumed, fresh = (Compared(out, folder / "input.h5") for out in (folder, tmp_path / "new"))
    # The journal lacks the tests of phase, amplitude and mean.
    assert "so it is recomputed" in resumed.stderr and resumed.bytes == fresh.bytes
    old = read_table(kept / "pairs.tsv")
    pd.testing.assert_frame_equal(fresh.pairs.iloc[:, : old.shape[1]], old, rtol=1e-4)


def test_joined_files_keep_the_columns_that_only_some_have(tmp_path):
    table = read_table(CLEAN)
    table.iloc[:-1].assign(symbol="first").to_csv(tmp_path / "wt.csv")
    table.assign(symbol="second", family="clock").to_csv(tmp_path / "ko.csv")
    done = Compared(tmp_path / "out", tmp_path / "wt.csv", tmp_path / "ko.csv")
    assert "ko.csv: It gives 11 genes another 'symbol'" in done.stderr
    assert "'family'" not in done.stderr
    genes = done.genes.loc[table.index]
    assert list(genes.symbol) == ["first"] * (len(table) - 1) + ["second"]
    assert set(genes.family) == {"clock"}

    table.T.rename_axis("time").to_csv(tmp_path / "wt.csv")
    table.T.rename_axis("time").assign(operator="robot").to_csv(tmp_path / "ko.csv")
    done = Compared(tmp_path / "rows", tmp_path / "wt.csv", tmp_path / "ko.csv")
    assert "wt.csv has no 'operator'" in done.stderr
    samples = read_table(tmp_path / "rows/samples.tsv")
    assert list(samples.operator == "robot") == list(samples.condition == "ko")

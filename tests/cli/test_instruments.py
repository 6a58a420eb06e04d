"""Instruments' own files, and bins."""

import shutil

import numpy as np
import pandas as pd
import pytest
from instruments import WELLS, activity, dam, gen5, topcount, write
from program import CLEAN, INPUTS, NO_FIT, gpcycle, read_table, refusal, shared, stored

FILES = INPUTS / "instruments"
COUNTS = np.random.default_rng(1).poisson(5, (32, 48))


@pytest.fixture
def imported(tmp_path):
    """The series by their times in hours, and what was said of them."""

    def call(*arguments):
        done = gpcycle("import", *arguments, "-o", tmp_path / "store.h5")
        ids, hours, values = stored(tmp_path / "store.h5")
        return pd.DataFrame(values, ids, hours), done.stdout + done.stderr

    return call


def test_a_monitor_is_read_without_its_invalid_rows(imported, tmp_path):
    lines = dam(COUNTS, minutes=60)
    lines[20] = lines[20].replace(":00\t1\t", ":00\t51\t")
    table, said = imported(write(tmp_path / "Monitor7.txt", lines))
    assert list(table.index[[0, -1]]) == ["ch01", "ch32"] and "1 row of" in said
    assert list(table) == [hour for hour in range(9, 57) if hour != 29]
    assert (table.to_numpy() == np.delete(COUNTS, 20, axis=1)).all()


def test_of_a_monitors_beams_the_total_is_read(imported, tmp_path):
    kinds = {"MT": COUNTS // 2, "C1": COUNTS // 3, "CT": COUNTS}
    each = [dam(counts, minutes=60, kind=kind) for kind, counts in kinds.items()]
    file = write(tmp_path / "m.txt", [line for lines in zip(*each, strict=True) for line in lines])
    table, said = imported(file)
    assert (table.to_numpy() == COUNTS).all() and "'CT' was taken" in said
    assert (imported(file, "--value-column", "mt")[0].to_numpy() == COUNTS // 2).all()
    assert "'C1'" in refusal("import", file, "-o", tmp_path / "x.h5", "--value-column", "C9")


def test_monitors_that_start_on_different_days_keep_their_clock_times(imported, tmp_path):
    first = write(tmp_path / "Monitor1.txt", dam(COUNTS, minutes=60))
    second = write(tmp_path / "Monitor2.txt", dam(COUNTS + 1, "2024-12-31 11:00", 60))
    table, said = imported(first, second)
    assert list(table) == list(range(9, 59)) and "different days" in said
    assert table.loc["Monitor1_ch05"].dropna().to_dict() == dict(enumerate(COUNTS[4], 9))
    assert table.loc["Monitor2_ch05"].dropna().to_dict() == dict(enumerate(COUNTS[4] + 1, 11))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda line: line[:60], "line 31: there are"),
        (lambda line: line.replace("Mar", "Mxr"), "Mxr|no date"),
        (lambda line: line + "x", "line 31"),
    ],
)
def test_a_damaged_row_is_refused_with_its_place(tmp_path, damage, words):
    lines = dam(COUNTS, minutes=60)
    lines[30] = damage(lines[30])
    message = refusal("import", write(tmp_path / "m.txt", lines), "-o", tmp_path / "x.h5")
    assert any(word in message for word in words.split("|"))


def test_lumicycle_dishes_are_named_after_their_files(imported, tmp_path):
    dish = pd.read_csv(FILES / "1A_Raw.csv", skiprows=1)
    table, _ = imported(
        FILES / "1A_Raw.csv", shutil.copy(FILES / "1A_Raw.csv", tmp_path / "2B_Raw.csv")
    )
    assert list(table.index) == ["1A_Raw", "2B_Raw"]
    assert list(table) == pytest.approx(list(9 + np.arange(len(dish)) / 6))
    assert list(table.iloc[1]) == list(dish["counts/sec"])
    assert "is not" in refusal("import", FILES / "1A_Raw.csv", CLEAN, "-o", tmp_path / "x.h5")


def test_files_that_were_edited_are_read_alike_or_refused(imported, tmp_path):
    title, *lines = (FILES / "1A_Raw.csv").read_text().splitlines()
    noted = write(tmp_path / "1A_Raw.csv", [title, lines[0] + ",note", *lines[1:]])
    assert imported(noted)[0].equals(imported(FILES / "1A_Raw.csv")[0])
    summed = write(tmp_path / "summed.csv", [title, *lines, "Total,,9,9,9"])
    assert "line 723: there is no date" in refusal("import", summed, "-o", tmp_path / "x.h5")
    lines = [line.replace(":00\t1\t", ":00\t1.0\t") for line in dam(COUNTS, minutes=60)]
    titled = write(tmp_path / "m.txt", ["My flies" + "\t" * 41, *lines])
    assert (imported(titled)[0].to_numpy() == COUNTS).all()


def test_gen5_is_read_without_its_padding_temperature_and_summaries(imported, tmp_path):
    wells = pd.DataFrame(COUNTS[:6], WELLS[:6]).astype(object)
    wells.iloc[2, 7] = "OVRFLW"
    hours = 0.25 + 1.5 * np.arange(48)
    file = gen5(tmp_path / "p.xlsx", {"Lum": wells, "OD600": wells.iloc[::-1]}, hours)
    table, said = imported(file)
    assert list(table) == pytest.approx(list(hours)) and list(table.index) == WELLS[:6]
    np.testing.assert_array_equal(table, wells.replace("OVRFLW", np.nan).astype(float))
    assert "saturated" in said and "'Lum' was taken" in said
    assert list(imported(file, "--value-column", "OD600")[0].index) == WELLS[5::-1]


def test_gen5s_readings_go_on_past_a_remark_and_never_start_again(imported, tmp_path):
    def block(hours):
        return ["\tTime\tT° Lum\tA1\tA2", *(f"\t{hour}:00:00\t37\t{hour}\t5" for hour in hours)]

    def text(*lines):
        return write(tmp_path / "p.txt", ["Software Version\t3.11", *lines])

    lines = block(range(0, 60, 6))
    assert list(imported(text(*lines[:5], "\tmedium changed", *lines[5:]))[0]) == [*range(0, 60, 6)]
    assert list(imported(text(*block([6, 18, 6, 18, 6])))[0]) == [6, 18, 30, 42, 54]
    for damaged, words in (
        (lines + lines[1:], "the time starts again"),
        (lines + lines, "another plate"),
        ([line.replace(":00:00", "") for line in lines], "is not a duration"),
        ([line.replace("30:00", "1.06:00") for line in lines], "is not a duration"),
    ):
        assert words in refusal("import", text(*damaged), "-o", tmp_path / "x.h5")
    plain = write(tmp_path / "plain.txt", [line[1:].replace(":00:00", "") for line in lines])
    assert list(imported(plain)[0]) == [*range(0, 60, 6)]


def test_a_trimmed_dish_keeps_its_days_and_other_intervals_are_noted(imported, tmp_path):
    lines = (FILES / "1A_Raw.csv").read_text().splitlines()
    assert imported(write(tmp_path / "d.csv", lines[:2] + lines[146:]))[0].columns[0] == 33
    files = [write(tmp_path / f"m{each}.txt", dam(COUNTS, minutes=each)) for each in (1, 30)]
    assert "intervals from 1 min to 30 min" in imported(*files)[1]


def test_topcounts_clock_runs_on_through_noon_and_midnight(imported, tmp_path):
    values = np.random.default_rng(2).poisson(900, (96, 40))
    lines = topcount(values)
    table, _ = imported(write(tmp_path / "plate.txt", lines))
    assert list(table) == pytest.approx(list(22.5 + 1.5 * np.arange(40)))
    assert list(table.index) == WELLS and (table.to_numpy() == values).all()
    cut = write(tmp_path / "cut.txt", lines[:-10])
    assert "cut short" in refusal("import", cut, "-o", tmp_path / "x.h5")


def test_clocklab_and_actiwatch_give_a_count_for_each_minute(imported):
    mouse = pd.read_csv(FILES / "clocklab.csv", skiprows=3).dropna(subset="Cnts/min")
    table, _ = imported(FILES / "clocklab.csv", "--bin", 0)
    assert list(table) == pytest.approx(list(24 * (mouse.Day - 1) + mouse.Hr + mouse.Min / 60))
    assert list(table.loc["clocklab"]) == list(mouse["Cnts/min"])
    counts = [
        int(line.split()[0]) for line in (FILES / "actiwatch.AWD").read_text().splitlines()[7:]
    ]
    table, _ = imported(FILES / "actiwatch.AWD", "--bin", 0)
    assert list(table) == pytest.approx(list(9 + np.arange(len(counts)) / 60))
    assert list(table.loc["actiwatch"]) == counts


def test_a_clocklab_file_of_several_animals_is_refused(tmp_path):
    rows = (f"1,{hour},0,3,0,5,0" for hour in range(24))
    file = write(tmp_path / "two.csv", ["Day,Hr,Min,Cnts/min,Lights,Cnts/min,Lights", *rows])
    assert "second column of counts" in refusal("import", file, "-o", tmp_path / "x.h5")


@pytest.mark.parametrize("name", ["1A_Raw.csv", "actiwatch.AWD", "clocklab.csv", "gen5.xlsx"])
def test_each_instruments_file_runs_with_no_option(run, name):
    done = run(FILES / name)
    assert done.summary["test"]["evidence"] == "trace" and done.genes.periodic.mean() > 0.5
    assert done.genes.period_mean.median() == pytest.approx(24, abs=1.5)


def test_bins_are_means_at_their_mean_times(imported, run, tmp_path):
    counts = activity([24, 27], np.arange(3 * 1440) / 60)
    hours = 9 + np.arange(3 * 1440) / 60
    monitor = write(tmp_path / "m.txt", dam(counts))
    pd.DataFrame({"time": hours, "a": counts[0], "b": counts[1]}).to_csv(
        tmp_path / "t.csv", index=False
    )
    for file in (monitor, tmp_path / "t.csv"):
        table, said = imported(file, "--bin", "30min")
        assert list(table) == pytest.approx(list(hours.reshape(-1, 30).mean(axis=1)))
        assert table.to_numpy()[:2] == pytest.approx(counts.reshape(2, -1, 30).mean(axis=2))
        assert "144 bins of 30 min" in said
    assert len(read_table(run(monitor, *NO_FIT, "--bin", "1h").folder / "samples.tsv")) == 72
    assert "72 times" in gpcycle("inspect", monitor, "--bin", "1h").stdout
    assert "with its unit" in refusal("inspect", monitor, "--bin", 30)
    assert "another --bin" in refusal("import", monitor, "-o", tmp_path / "x.h5", "--bin", "2d")


@pytest.mark.genome_wide
def test_months_of_minutes_are_windowed_and_binned_before_the_limit(run, imported, tmp_path):
    minutes = np.arange(60 * 1440)
    counts = activity([23.6], minutes / 60)[0]
    rows = (f"{1 + m // 1440},{m // 60 % 24},{m % 60},{counts[m]},0" for m in minutes)
    lines = ["ClockLab", "m", "04-Mar-2024", "Day,Hr,Min,Cnts/min,Lights", *rows]
    pd.DataFrame({"time": minutes / 60, "m": counts}).to_csv(tmp_path / "plain.csv", index=False)
    for file in (write(tmp_path / "mouse.csv", lines), tmp_path / "plain.csv"):
        done = run(file, *NO_FIT)
        assert done.genes.period_mean.iloc[0] == pytest.approx(23.6, abs=0.02)
        assert "bins of 30 min" in done.stderr
        table, _ = imported(file, "--window", "240:250", "--bin", 0)
        assert list(table.iloc[0]) == list(counts[240 * 60 : 250 * 60 + 1])


def test_series_that_start_on_different_dates_are_taken_over_their_own_spans(run):
    done = run(INPUTS / "traces/staggered.csv", *NO_FIT)
    assert done.genes.periodic.all() and "different days" in done.stderr
    assert list(done.genes.period_mean) == pytest.approx([24] * len(done.genes), abs=0.5)


def test_a_spreadsheets_day_counts_are_dates_however_far_apart_the_series_began(imported, tmp_path):
    table = pd.read_csv(INPUTS / "traces/staggered.csv", parse_dates=["time"])
    table["time"] = (table.time - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    table.to_csv(tmp_path / "days.csv", index=False)
    counted, said = imported(tmp_path / "days.csv")
    pd.testing.assert_frame_equal(counted, imported(INPUTS / "traces/staggered.csv")[0])
    assert "spreadsheet's dates" in said


@pytest.mark.parametrize(("step", "count"), [(0.5, 400), (600, 50)])
def test_the_seconds_of_a_day_are_no_spreadsheets_dates(imported, tmp_path, step, count):
    seconds = 36000.25 + step * np.arange(count)
    pd.DataFrame({"time": seconds, "a": np.cos(seconds)}).to_csv(tmp_path / "s.csv", index=False)
    table, _ = imported(tmp_path / "s.csv", "--bin", 0)
    assert list(table.columns) == pytest.approx(seconds)


def dated(path, days, step=0.5):
    """A long table of series that are read from 9:00 on their first day to 9:00 on their last."""
    rows = []
    for name, (first, last) in days.items():
        hours = np.arange(24 * first + 9, 24 * last + 9, step)
        moments = pd.Timestamp("2024-03-04") + pd.to_timedelta(hours, "h").round("s")
        rows.append(pd.DataFrame({"id": name, "time": moments, "value": hours.round(3)}))
    pd.concat(rows).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("days", "moved", "words"),
    [
        ({"ann": (0, 7), "bob": (0, 7), "cy": (2, 9)}, [0, 0, 48], "different days"),
        ({"ann": (0, 7), "bob": (0, 7), "cy": (1, 7)}, [0, 0, 0], "'cy' start on a later day"),
        ({"A1": (0, 6), "A2": (0, 6), "B1": (1, 7)}, [0, 0, 0], "'B1' start on a later day"),
        ({"x_A1": (0, 7), "y_A1": (2, 9), "y_A2": (3, 9)}, [0, 48, 48], "different days"),
    ],
)
@pytest.mark.parametrize("step", [0.5, 1 / 150], ids=["sparse", "dense"])
def test_a_series_that_was_begun_later_is_told_from_one_that_lacks_its_start(
    imported, tmp_path, days, moved, words, step
):
    table, said = imported(dated(tmp_path / "t.csv", days, step))
    assert list((table - table.columns.to_numpy()).mean(axis=1)) == pytest.approx(moved, abs=0.1)
    assert words in said


@pytest.mark.parametrize("later", [2, 20])
def test_a_window_counts_from_each_series_own_start(imported, tmp_path, later):
    file = dated(tmp_path / "t.csv", {"ann": (0, 7), "bob": (later, later + 7)})
    table, _ = imported(file, "--window", "24:100")
    assert list(table) == list(np.arange(24, 100.5, 0.5)) and table.notna().all(axis=None)
    assert list(table.iloc[:, 0]) == [24, 24 + 24 * later]


@pytest.mark.parametrize(("name", "series"), [("dam5.txt", 32), ("topcount.txt", 96)])
def test_real_exports_are_read(imported, name, series):
    table, _ = imported(shared(f"data/instruments/{name}"))
    assert len(table) == series and table.notna().all(axis=None)
    steps = np.diff(table.columns[1:])
    assert steps.max() < 1.1 * steps.min()

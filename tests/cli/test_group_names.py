"""How maps, files and titles say which group a well or an animal is in."""

import numpy as np
import pandas as pd
import pytest
from groups import HOURS, groups_of, waves
from instruments import activity, dam, grid, write
from program import NO_FIT, refusal


@pytest.mark.parametrize(("rows", "columns"), [(8, 12), (16, 24)])
@pytest.mark.parametrize("bare", [False, True])
def test_a_plates_map_names_the_groups(analyse, tmp_path, rows, columns, bare):
    cells = np.full((rows, columns), "empty", object)
    cells[0, -3:], cells[-1, :3] = "WT", "short"
    ids = [f"A{columns - i:02}" for i in range(3)] + [f"{chr(64 + rows)}0{i}" for i in (1, 2, 3)]
    lines = [",".join(row) for row in cells] if bare else grid(cells, "group", ",")
    options = ("--annotation", write(tmp_path / "map.csv", lines), "--group-by", "group")
    groups = groups_of(analyse(waves([24] * 3 + [21] * 3, ids=ids), *NO_FIT, *options))
    assert groups.period.to_dict() == pytest.approx({"WT": 24, "short": 21}, abs=0.1)


def test_a_map_of_monitors_and_channels_names_the_groups(run, tmp_path):
    hours = np.arange(0, 144, 0.5)
    files = [
        write(tmp_path / f"Monitor{number}.txt", dam(activity(periods, hours, number), minutes=30))
        for number, periods in ((1, [24, 24, 19, 19]), (2, [19, 19, 24, 24]))
    ]
    rows = [
        f"Monitor{m}.txt,{c},{'wt' if (c < 3) == (m == 1) else 'perS'}"
        for m in (2, 1)
        for c in (1, 2, 3, 4)
    ]
    sheet = write(tmp_path / "map.csv", ["file,channel,genotype", *rows])
    done = run(
        files[0],
        files[1],
        *NO_FIT,
        "--annotation",
        sheet,
        "--group-by",
        "genotype",
        "--batch",
        "file",
    )
    assert groups_of(done).period_change["perS"] == pytest.approx(-5, abs=0.2)


def monitors(tmp_path, names):
    counts = activity([24, 24], np.arange(0, 96, 0.5))
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
    return [write(tmp_path / name, dam(counts, minutes=30)) for name in names]


@pytest.mark.parametrize(
    ("names", "text", "expected"),
    [
        ("Monitor1_run2 Monitor2_run1", "monitor,channel,line;1,1-2,x;2,1-2,y", "xxyy"),
        ("M1_run1 M2_run1", "file,channel,line;M1_run1.txt,1,x;M2_run1.txt,2,y", "x..y"),
        ("run1/M1 run2/M1", "file,channel,line;run2/M1.txt,1,y;run1/M1.txt,2,x", ".xy."),
        ("run2/M1", "file,channel,line;run2/M1.txt,1,y;run1/M1.txt,2,x", "y."),
        ("plate1_0304 plate2_0304", "plate,channel,line;Plate 2,1,y;Plate 1,2,x", ".xy."),
        ("2_plate1 1_plate2", "plate,channel,line;1,1,x;2,2,y", "x..y"),
        ("left_b", "file,channel,line;left,1,x;left_b,2,y", ".y"),
        ("Monitor1_a Monitor1_b", "monitor,channel,line;1,1,x", "could mean any"),
        ("week1_box2 week2_box1", "monitor,channel,line;1,1,x;2,1,y", "names a file"),
        ("Monitor1", "file,channel,line;Monitor1.txt,1,x;Monitor2.txt,2,y", "x."),
        ("Monitor1", "monitor,fly,line;Monitor1,1,x;Monitor2,2,y;Monitor2,3,y", "x."),
        ("Monitor1", "monitor,channel,line;2,1,x", "names a file"),
        ("export", "plate,channel,line;Plate 7,1,x", "x."),
        ("Monitor1 Monitor2", "file,line;Monitor1.txt,x;Monitor2.txt,y", "xxyy"),
        ("Monitor2", "monitor,line;1,x;2,y", "yy"),
    ],
)
def test_a_maps_rows_are_for_the_files_that_they_name(run, tmp_path, names, text, expected):
    files = monitors(tmp_path, [f"{name}.txt" for name in names.split()])
    options = (*NO_FIT, "--period", 24, "--annotation", write(tmp_path / "m.csv", text.split(";")))
    if " " in expected:
        assert expected in refusal("run", *files, "-o", tmp_path / "x", *options)
    else:
        genes = run(*files, *options).genes.sort_values("input_row")
        assert "".join(genes.line.filter(regex="ch0[12]").fillna(".")) == expected


def test_a_map_that_names_no_file_is_for_each_with_a_note(run, tmp_path):
    files = monitors(tmp_path, ["Monitor1.txt", "Monitor2.txt"])
    sheet = write(tmp_path / "m.csv", ["channel,line", "1,x"])
    done = run(*files, *NO_FIT, "--annotation", sheet)
    assert sorted(done.genes.line.dropna().index) == ["Monitor1_ch01", "Monitor2_ch01"]
    assert "applied to each" in done.stderr
    assert "applied to each" not in run(files[0], *NO_FIT, "--annotation", sheet).stderr


def plain_table(path, table, times=HOURS):
    table.set_axis(times, axis=1).T.rename_axis("time").to_csv(path)
    return path


def test_plates_in_plain_tables_keep_their_own_wells(run, tmp_path):
    files = [
        plain_table(tmp_path / f"plate{plate}.csv", waves(periods, ids=ONE_PLATE, seed=plate))
        for plate, periods in ((1, [24] * 3 + [27] * 3), (2, [27] * 3 + [24] * 3))
    ]
    periods = run(*files, *NO_FIT).genes.period_mean
    assert list(periods[["plate1_A1", "plate2_A1"]]) == pytest.approx([24, 27], abs=0.2)
    wild, mutant = ["WT"] * 3, ["m"] * 3
    maps = ["Plate 1", *grid([wild, mutant], "line"), "Plate 2", *grid([mutant, wild], "line")]
    options = ("--annotation", write(tmp_path / "maps.txt", maps), "--group-by", "line")
    groups = groups_of(run(*files, *NO_FIT, *options, "--batch", "file"))
    assert list(groups.series) == [6, 6] and groups.period_change["m"] == pytest.approx(3, abs=0.1)
    assert sorted(run(*files, *NO_FIT, "--repeats", "replicates").genes.index) == ONE_PLATE


def test_tables_of_named_series_keep_their_own_when_groups_are_compared(run, tmp_path):
    ids = ["WT_1", "WT_2", "KO_1", "KO_2"]
    files = [
        plain_table(tmp_path / f"run{seed}.csv", waves([24, 24, 27, 27], ids=ids, seed=seed))
        for seed in (1, 2)
    ]
    sheet = write(tmp_path / "m.csv", ["id,line", *(f"{each},{each[:2]}" for each in ids)])
    for options in (("--group-by", "id"), ("--annotation", sheet, "--group-by", "line")):
        assert groups_of(run(*files, *NO_FIT, *options)).series.to_dict() == {"WT": 4, "KO": 4}


@pytest.mark.parametrize("dated", [False, True])
def test_successive_stretches_of_a_plate_are_joined_by_well(run, tmp_path, dated):
    table = waves([24] * 3 + [27] * 3, ids=ONE_PLATE)
    times = pd.Timestamp("2024-03-04") + pd.to_timedelta(HOURS, "h") if dated else HOURS
    files = [
        plain_table(tmp_path / f"part{part}.csv", table.iloc[:, own], times[own])
        for part, own in ((1, slice(48)), (2, slice(48, 96)))
    ]
    done = run(*files, *NO_FIT)
    assert list(done.genes.period_mean[ONE_PLATE]) == pytest.approx([24] * 3 + [27] * 3, abs=0.2)
    assert "joined across the files" in done.stderr


def test_plates_that_were_read_in_turn_are_kept_apart(run, tmp_path):
    files = [
        plain_table(
            tmp_path / f"plate{plate}.csv",
            waves([period] * 6, ids=ONE_PLATE),
            pd.Timestamp(start) + pd.to_timedelta(HOURS, "h"),
        )
        for plate, period, start in ((1, 24, "2024-03-04"), (2, 27, "2024-03-18"))
    ]
    periods = run(*files, *NO_FIT).genes.period_mean
    assert list(periods[["plate1_A1", "plate2_A1"]]) == pytest.approx([24, 27], abs=0.2)


@pytest.mark.parametrize(
    ("pauses", "joined"), [((20, 20), True), ((1, 40), False), ((-30, 23, 23), False)]
)
@pytest.mark.parametrize("kept", [HOURS >= 0, abs(HOURS - 48) > 20], ids=["whole", "with a gap"])
def test_dated_files_are_joined_without_long_pauses_or_overlaps(
    run, tmp_path, pauses, joined, kept
):
    start, files = pd.Timestamp("2024-03-04"), []
    for part, pause in enumerate([*pauses, 0]):
        times = start + pd.to_timedelta(HOURS[kept], "h")
        table = waves([24] * 6, ids=ONE_PLATE).loc[:, kept]
        files.append(plain_table(tmp_path / f"part{part}.csv", table, times))
        start = times[-1] + pd.Timedelta(hours=pause)
    assert len(run(*files, *NO_FIT).genes) == 6 * (1 if joined else len(files))


@pytest.mark.parametrize("word", ["rep", "fly", "r", "rat", "donor"])
def test_a_file_of_numbered_series_is_their_group(run, tmp_path, word):
    ids = [f"{word}{number}" for number in (1, 2, 3)]
    files = [
        plain_table(tmp_path / f"{line}.csv", waves([period] * 3, ids=ids))
        for line, period in (("WT", 24), ("KO", 27))
    ]
    groups = groups_of(run(*files, *NO_FIT, "--group-by", "id"))
    assert groups.period.to_dict() == pytest.approx({"WT": 24, "KO": 27}, abs=0.2)


ONE_PLATE = ["A1", "A2", "A3", "B1", "B2", "B3"]
TWO_PLATES = [f"plate{plate}_{well}" for plate in (1, 2) for well in ("B2", "B3", "C4")]
TWO_MONITORS = [f"Monitor{monitor}_ch0{channel}" for monitor in (1, 12) for channel in (1, 2, 3)]


@pytest.mark.parametrize(
    ("ids", "text", "expected"),
    [
        (ONE_PLATE, "row,column,line/A,1,x/B,3,y", "x....y"),
        (ONE_PLATE, "Well ID,line/A01:B02,x/A3-B3,y", "xxyxxy"),
        (ONE_PLATE, "dose,1,2,3,,line,1,2,3/A,1,1,1,,A,x,y,x/B,2,2,2,,B,y,y,x", "xyxyyx"),
        (TWO_PLATES, "line,2,3,4/B,x,y,z/C,z,z,x", "xyxxyx"),
        (
            TWO_PLATES,
            "Plate 2/line,2,3,4/B,y,y,z/C,z,z,y/Plate 1/line,2,3,4/B,x,x,z/C,z,z,x",
            "xxxyyy",
        ),
        (TWO_PLATES, "plate,well,line/2,B02,x/1,B02,y", "y..x.."),
        (TWO_MONITORS, "monitor,channel,line/1,1-2,x/12,3,y", "xx...y"),
        (TWO_MONITORS[:3], "file,channel,line/Monitor1.txt,1,x/Monitor2.txt,1,y", "x.."),
        (["ch01", "ch02", "ch03"], "fly,channel,line/1,3,x/2,1,y/3,2,z", "yzx"),
        (["ch01", "ch02", "ch03"], "fly,place,line/1,3,x/2,1,y/3,2,z", "two columns could"),
        (TWO_PLATES, "line,2,3,4/B,x,y,z/C,z,z,x/line,2,3,4/B,x,y,z/C,z,z,x", "a second map"),
        (TWO_MONITORS, "monitor,channel,line/left,1,x/right,1,y", "names a file"),
    ],
)
def test_a_map_finds_its_wells_or_is_refused(analyse, tmp_path, ids, text, expected):
    table = waves([24] * len(ids), ids=ids)
    options = (*NO_FIT, "--period", 24, "--annotation", write(tmp_path / "m.csv", text.split("/")))
    if " " in expected:
        table.to_csv(tmp_path / "t.csv")
        assert expected in refusal("run", tmp_path / "t.csv", "-o", tmp_path / "x", *options)
    else:
        assert "".join(analyse(table, *options).genes.line[ids].fillna(".")) == expected


@pytest.mark.parametrize(("key", "step"), [("well", 1), ("subject", 1), ("subject", 0.004)])
def test_series_of_a_long_table_may_be_numbered_afresh_in_each_group(run, tmp_path, key, step):
    hours = np.arange(0, 96, step).round(3)
    counts = activity([24, 24, 27, 27], hours)
    rows = [
        pd.DataFrame({key: name, "genotype": line, "time": hours, "value": values})
        for name, line, values in zip(["A1", "A2"] * 2, ["WT", "WT", "m", "m"], counts, strict=True)
    ]
    pd.concat(rows).to_csv(tmp_path / "t.csv", index=False)
    groups = groups_of(run(tmp_path / "t.csv", *NO_FIT, "--group-by", "genotype"))
    assert list(groups.series) == [2, 2] and groups.period_change["m"] == pytest.approx(3, abs=0.7)


def test_titles_name_the_groups(run, tmp_path):
    table = waves([24] * 3 + [27] * 3).set_axis(HOURS, axis=1).T.rename_axis("time")
    for titles, options in (
        (["WT"] * 3 + ["Cry2"] * 3, ()),
        (["blank", "Col-0", "Col-0", "Cry2", "Cry2", "Cry2"], ()),
        (["Col-0", "Col-0.1", "Col-0.2", "Cry2", "Cry2.1", "Cry2.2"], ("--group-by", "id")),
        (["WT_1", "WT_2", "WT_3", "Cry2_1", "Cry2_2", "Cry2_3"], ("--group-by", "id")),
        ([f"{line}_{i}_Raw" for line in ("WT", "Cry2") for i in (1, 2, 3)], ("--group-by", "id")),
    ):
        table.set_axis(titles, axis=1).to_csv(tmp_path / "t.csv")
        groups = groups_of(run(tmp_path / "t.csv", *NO_FIT, *options))
        assert groups.period_change["Cry2"] == pytest.approx(3, abs=0.1) and groups.series[0] > 1

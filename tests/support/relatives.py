"""Relatives of the layouts in data/inputs/cases, each with what must be read from it."""

import datetime
import re
from dataclasses import dataclass

import h5py
import numpy as np
from workbooks import Raw, styled, workbook


def value(gene, sample):
    """Tells its gene and its sample, and neither ascends nor steps evenly."""
    return 100 * (gene + 1) + sample * 37 % 61 + 0.001 * sample**2 + 0.25


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def body(count, ids=("g0", "g1")):
    return [[name, *(value(g, s) for s in range(count))] for g, name in enumerate(ids)]


def across(*header, ids=("g0", "g1"), corner="gene"):
    """One list of names, or rows that start with their own titles."""
    rows = header if len(header) > 1 else [[corner, *header[0]]]
    return lines([*rows, *body(len(rows[0]) - 1, ids)])


def down(titles, described, ids=("g0", "g1")):
    rows = [[*row, *(value(g, s) for g in range(len(ids)))] for s, row in enumerate(described)]
    return lines([[*titles, *ids], *rows] if titles is not None else rows)


def long(titles, described, absent=()):
    cells = [(g, s) for g in range(2) for s in range(len(described)) if (g, s) not in absent]
    return lines([titles, *([f"g{g}", *described[s], value(g, s)] for g, s in cells)])


def geo(*characteristics, titles=None, genes=("g0", "g1")):
    count = len(characteristics[0] if characteristics else titles)
    accessions = [f"GSM{900 + s}" for s in range(count)]
    rows = [
        ["!Sample_title", *(titles or [f"liver {s + 1}" for s in range(count)])],
        ["!Sample_geo_accession", *accessions],
        *(["!Sample_characteristics_ch1", *row] for row in characteristics),
        ["!series_matrix_table_begin"],
        ["ID_REF", *accessions],
        *body(count, genes),
        ["!series_matrix_table_end"],
    ]
    return lines(rows, "\t")


def each(pattern, *lists):
    """The pattern filled in with every combination, the last list changing fastest."""
    combinations = [()]
    for items in lists:
        combinations = [(*known, item) for known in combinations for item in items]
    return [pattern.format(*combination) for combination in combinations]


def store(**options):
    def write(path):
        with h5py.File(path, "w", **options) as file:
            file.update(ids=["g0", "g1"], times=TWO_DAYS, values=[row[1:] for row in body(12)])

    return write


def book(header, **options):
    return workbook([["id", *header], *body(len(header))], **options)


def formula(inner):
    rows = [["id", *DAY], *body(6)]
    rows[1][3] = Raw(inner)
    return rows


def rich(*runs):
    runs = "".join(f'<r><t xml:space="preserve">{run}</t></r>' for run in runs)
    return Raw(f' t="inlineStr"><is>{runs}</is>')


def moment(hour, spelling):
    return (datetime.datetime(2024, 3, 9) + datetime.timedelta(hours=hour)).strftime(spelling)


@dataclass
class Case:
    table: object  # text, or a writer
    times: object = None  # of the samples as they were written; None for one that is left out
    options: str = ""
    ids: tuple = ("g0", "g1")
    refusal: str = ""
    sheet: str = ""


DAY, TWO_DAYS = list(range(0, 24, 4)), list(range(0, 48, 4))
TWICE, THRICE = np.repeat(DAY, 2).tolist(), np.repeat(DAY, 3).tolist()
LIBRARIES = each("lib{}{}", "ab", "uvwxyz")
WELLS = tuple("123456")
PLATE = ("A1", "A2", "B1")
GENOTYPES = ["WT"] * 6 + ["KO"] * 6
CLOCK = [(t // 24 + 1, t % 24) for t in TWO_DAYS]
DISAGREEING = list(zip(DAY, [9, 2, 7, 30, 1, 5], strict=True))
MEASURES = ("Razor + unique peptides", "iBAQ", "Intensity", "LFQ intensity")
MAXQUANT = across(each("{} ZT{}", MEASURES, DAY), corner="Majority protein IDs")
MERGED_IDS = [["gene", "time", "value"]] + [
    [None if s else f"g{g}", t, value(g, s)] for g in range(2) for s, t in enumerate(DAY)
]


def sheet(titles, *columns):
    return lines([["sample", *titles], *zip(LIBRARIES, *columns, strict=True)])


RELATIVES = {
    "wells_numbered": [
        Case(
            down(["Time (h)", "Cycle"], [(t + 1, t + 1) for t in range(30)], WELLS),
            range(1, 31),
            ids=WELLS,
        ),
        Case(
            down(["Frame", "TimeInHours"], [(t, t / 2) for t in range(30)], WELLS),
            np.arange(30) / 2,
            ids=WELLS,
        ),
        Case(
            down(["Time", "T° Lum"], [(f"{t}:00:00", 25 + t % 3 / 10) for t in TWO_DAYS], PLATE),
            TWO_DAYS,
            ids=PLATE,
        ),
        Case(
            "Instrument,Reader\nPlate,96\n\n"
            + across(
                ["Cycle Nr.", *range(1, 13)],
                ["Time [s]", *(3600 * t for t in TWO_DAYS)],
                ["Temp. [°C]", *[22.1, 22.4, 22] * 4],
                ids=PLATE,
            )
            + "\nEnd Time:,10:00\n",
            TWO_DAYS,
            ids=PLATE,
        ),
    ],
    "biodare_columns": [
        Case(down(["Name"], [[t + 0.5] for t in range(24)]), np.arange(24) + 0.5),
        Case(lines([["Label", "WT", "mut"]]) + down(["Time"], [[t] for t in TWO_DAYS]), TWO_DAYS),
        Case(down(["id"], [[t] for t in TWO_DAYS], WELLS), refusal="--layout"),
    ],
    "lumicycle": [
        Case(
            "dish1.csv\n"
            + down(
                ["Date", "Time (hr:min)", "Time (days)"],
                [(moment(t, "%m/%d/%Y"), moment(t, "%H:%M"), t / 24) for t in TWO_DAYS],
                ["counts/sec", "Baseline"],
            ),
            TWO_DAYS,
            "--value-column 4",
            ("counts/sec",),
        ),
        Case(
            down(
                ["Date", "Time"],
                [(moment(t, "%d.%m.%Y"), moment(t, "%H:%M")) for t in range(10, 60, 4)],
                ["counts/sec"],
            ),
            range(10, 60, 4),
            ids=("counts/sec",),
        ),
    ],
    "date_day_zt": [
        # The date turns at ZT17.
        Case(
            down(["Date", "ZT"], [(moment(t + 7, "%d-%b-%y"), t % 24) for t in TWO_DAYS]), TWO_DAYS
        ),
        Case(down(["ZT", "Hours"], DISAGREEING), refusal="'ZT' and 'Hours'.*--time-column"),
        Case(down(["ZT", "Hours"], DISAGREEING), DAY, "--time-column ZT"),
    ],
    "day_zt_columns": [
        Case(down(["CT", "day"], [(t, f"Day {d}") for d, t in CLOCK[::-1]]), TWO_DAYS[::-1]),
        Case(long(["gene", "day", "ZT", "value"], CLOCK), TWO_DAYS),
        Case(down(["Day", "ZT"], [("" if t else d, t) for d, t in CLOCK]), TWO_DAYS),
        # Each day of sampling runs from 08:00 to 04:00.
        Case(down(["Day", "Time"], [(d, f"{(t + 8) % 24}:00") for d, t in CLOCK]), range(8, 56, 4)),
    ],
    "no_time_column": [
        Case(down([], [[]] * 6), DAY, "--layout times-in-rows --times 0,4,8,12,16,20"),
        Case(down(["animal"], [["x"]] * 6), DAY, "--layout times-in-rows --times 0,4,8,12,16,20"),
        Case(down([], [[]] * 6), options="--layout times-in-rows", refusal="--times"),
    ],
    "headerless_xy": [
        Case(down(None, [[t] for t in TWO_DAYS]), TWO_DAYS, ids=("column2", "column3")),
        Case(down(None, [[f"ZT{t}"] for t in DAY], ["y"]), DAY, ids=("column2",)),
    ],
    "long_test_x_y": [
        Case(
            long(["a", "b", "c"], [[t] for t in TWICE]),
            TWICE,
            "--id-column 1 --time-column 2 --value-column 3",
        ),
        Case(
            long(["gene", "time", "sd", "mean"], [[t, 0.5] for t in DAY]),
            DAY,
            "--value-column mean",
        ),
        Case(
            long(["gene", "time", "sd", "mean"], [[t, 0.5] for t in DAY]), refusal="--value-column"
        ),
        Case(
            long(["gene", "time", "dose", "value"], [[t, d] for d in (0, 10) for t in DAY]),
            refusal="'dose'.*conditions",
        ),
    ],
    "id_first_column": [
        Case(lines([["site", "id", *DAY], *([7, *row] for row in body(6))]), DAY, "--id-column 2"),
        Case(
            lines([["chr", "gene", *DAY], *(["X", *row] for row in body(6))]),
            options="--id-column locus",
            refusal="'chr', 'gene'",
        ),
    ],
    "tmt_serial": [
        Case(
            across([f"{s + 1}_{g}" for s, g in enumerate(GENOTYPES)]),
            options="--columns *KO",
            refusal="--times",
        ),
        Case(across([f"X{s}.liver" for s in (1, 2, 3, 5, 6, 7, 8, 9)]), refusal="--times"),
    ],
    "photoperiods": [
        Case(across(each("{}{}", ["LD", "DD"], DAY)), refusal="2 different conditions.*'LD'.*'DD'"),
        Case(
            across(each("{}_{}", ["SD", "LD", "EQ"], DAY)),
            [None] * 6 + DAY + [None] * 6,
            "--columns LD",
        ),
        Case(across(each("ZT{}_{}", DAY, ["17C", "25C"])), refusal="'17C'.*'25C'"),
        Case(
            across(each("ZT{}", DAY) + each("later{}", [3, 5, 9, 11])), refusal="'later3'.*no time"
        ),
    ],
    "genotype_row": [
        Case(
            across(["", "WT", *[""] * 5, "KO", *[""] * 5], ["gene", *DAY, *DAY]),
            refusal="conditions",
        ),
        Case(across(["gene", *each("ZT{}", DAY * 2)], ["", *GENOTYPES]), refusal="conditions"),
        Case(
            across(["id", *DAY * 2], ["Feeding", *["ad lib"] * 6, *["night"] * 6]),
            [None] * 6 + DAY,
            "--columns Feeding=night",
        ),
    ],
    "sorted_as_text": [
        Case(
            across(each("CT{}_{}", [12, 16, 20, 24, 4, 8], "12")),
            np.repeat([12, 16, 20, 24, 4, 8], 2),
        ),
        Case(across(each("{}h", [10, 14, 18, 22, 2, 6])), [10, 14, 18, 22, 2, 6]),
    ],
    "discorhythm": [
        Case(
            across([f"ZT{t}_{chr(65 + s)}{chr(90 - s)}_{s % 2 + 1}" for s, t in enumerate(TWICE)]),
            TWICE,
        ),
        Case(across([f"CT{t}_{s + 1}_{'AB'[s % 2]}" for s, t in enumerate(TWICE * 2)]), TWICE * 2),
        Case(across(each("ZT{}_{}", DAY, "12") + each("ZT{}_{}", DAY, "34")), TWICE * 2),
    ],
    "young_aged": [
        Case(
            across(each("{}{}_ZT{}", ["WT", "KO"], "123", DAY)),
            [None] * 18 + DAY * 3,
            "--columns KO*",
        ),
        Case(across(each("KDY{1}ZT{0}_TPM", DAY, "12")), TWICE),
        Case(
            across(each("{}{}_ZT{}", "MF", "12", DAY)),
            refusal="'M' .12 samples., 'F' .12 samples.*--columns 'M\\*'",
        ),
    ],
    "maxquant": [
        Case(MAXQUANT, [None] * 18 + DAY),
        Case(MAXQUANT, [None] * 12 + DAY + [None] * 6, "--value-column Intensity"),
        Case(MAXQUANT, [None] * 6 + DAY + [None] * 12, "--columns iBAQ*"),
        Case(
            across(each("{}.{}", ["Peptides", "LFQ.intensity"], LIBRARIES)),
            [None] * 12 + TWO_DAYS,
            sheet=sheet(["time"], TWO_DAYS),
        ),
    ],
    "two_row_header": [
        Case(across(["", *(x for t in DAY for x in (t, "", ""))], ["id", *[1, 2, 3] * 6]), THRICE),
        Case(across([x for t in DAY for x in (f"{t} h", "")]), TWICE),
        Case(
            across(
                ["", "day 1", *[""] * 5, "day 2", *[""] * 5], ["Compound", *each("ZT{}", DAY * 2)]
            ),
            TWO_DAYS,
        ),
    ],
    "metaboanalyst": [
        Case(across(["Name", *LIBRARIES], ["Class", *each("ZT{}", TWICE)]), TWICE),
        Case(down(["Sample", "Label"], list(zip(LIBRARIES, TWICE, strict=True))), TWICE),
        Case(across(["Sample", *range(1, 13)], ["Label", *TWICE]), TWICE),
    ],
    "a0r1": [
        Case(across(each("WT{}r{}", DAY, "12")), TWICE),
        Case(across(each("{}{}R{}", "AB", DAY, "12")), refusal="conditions"),
    ],
    "ampm": [
        Case(
            across(["8 a.m.", "12 p.m.", "4 p.m.", "8 p.m.", "12 a.m.", "4 a.m."]), range(8, 32, 4)
        ),
        Case(across(["6:30am", "noon", "6.30pm", "11pm"]), [6.5, 12, 18.5, 23]),
        Case(across(each("day{}_{}", "12", ["midnight", "6AM", "noon", "6PM"])), range(0, 48, 6)),
    ],
    "military": [
        Case(across(["0830", "1230", "1630", "2030", "0030", "0430"]), np.arange(8.5, 32, 4)),
        Case(down(["Day", "Time"], [(d, 100 * t) for d, t in CLOCK]), TWO_DAYS),
        Case(across(each("{:04}", TWO_DAYS)), TWO_DAYS),
    ],
    "geo_date_first": [
        Case(
            geo(each("scan date: 2011-03-{}", range(11, 23)), each("zeitgeber time: {}", TWO_DAYS)),
            TWO_DAYS,
        ),
        Case(
            geo(["treatment time: 2 h"] * 12, each("time (min): {}", [60 * t for t in TWO_DAYS])),
            TWO_DAYS,
        ),
        Case(geo(each("time: {}", [60 * t for t in DAY]), ["time unit: minutes"] * 6), DAY),
        Case(
            geo(each("time: {}", DAY), each("harvest time: {}", [9, 2, 7, 30, 1, 5])),
            refusal="--time-column",
        ),
    ],
    "geo_ragged": [
        Case(
            geo(
                *zip(
                    *((f"time: ZT{t}", "sex: male")[:: (-1) ** s] for s, t in enumerate(TWO_DAYS)),
                    strict=True,
                )
            ),
            TWO_DAYS,
        ),
        Case(geo([f"tissue: liver; day: {d}; time: {t:02}:00" for d, t in CLOCK]), TWO_DAYS),
        Case(geo([*each("time: {}", DAY), "age: 10"]), refusal="'liver 7'"),
    ],
    "geo_genotypes": [
        Case(
            geo(each("time: {}", DAY * 2), [""] * 6 + ["agent: dex"] * 6),
            refusal="'agent'.*conditions",
        ),
        Case(
            geo(each("time: {}", DAY * 2), each("genotype/variation: {}", GENOTYPES)),
            DAY + [None] * 6,
            "--columns WT",
        ),
    ],
    "geo_rnaseq_empty": [
        Case(geo(each("time: {}", DAY), genes=()), refusal="supplementary"),
        Case(
            across(LIBRARIES),
            TWO_DAYS,
            sheet=geo(each("time: ZT{}", TWO_DAYS), titles=LIBRARIES, genes=()),
        ),
    ],
    "uncalculated": [
        Case(workbook(formula("><f>B2*2</f>")), refusal="'D2'.*calculated"),
        Case(workbook(formula(' t="str"><f>B2*2</f>')), refusal="'D2'.*calculated"),
        Case(workbook(formula(f"><f>B2*2</f><v>{value(0, 2)}</v>"), recalculate=True), DAY),
    ],
    "merged_ids": [
        Case(lines([["" if x is None else x for x in row] for row in MERGED_IDS]), DAY),
        Case(
            workbook(
                [
                    ["time", "g0", "g1"],
                    *(
                        [None if s % 2 else t, value(0, s), value(1, s)]
                        for s, t in enumerate(TWICE)
                    ),
                ],
                [f"A{r}:A{r + 1}" for r in range(2, 14, 2)],
            ),
            TWICE,
        ),
    ],
    "merged_header": [
        Case(
            workbook(
                [
                    ["A title"],
                    ["id", *(x for t in DAY for x in (t, None))],
                    [None, *"ab" * 6],
                    *body(12),
                ],
                ["A1:M1", "A2:A3", *(f"{chr(c)}2:{chr(c + 1)}2" for c in range(66, 78, 2))],
            ),
            TWICE,
        ),
        Case(
            workbook(
                [[None, "WT", *[None] * 5, "KO"], ["id", *DAY * 2], *body(12)], ["B1:G1", "H1:M1"]
            ),
            refusal="conditions",
        ),
    ],
    "rich_text": [
        Case(book([rich("ZT", t, "  ", r) for t in DAY for r in "12"]), TWICE),
        Case(book([rich(r, " ", t, "h") for t in DAY for r in ("rep1", "rep2")]), TWICE),
    ],
    "dates_shown_as_clock": [
        Case(
            book([styled(45355 + t / 24) for t in range(6, 54, 4)], number_format=18),
            range(6, 54, 4),
        ),
        Case(
            book([styled(t / 24) for t in TWO_DAYS], number_format="[$-F400]h:mm:ss\\ AM/PM"),
            TWO_DAYS,
        ),
        Case(book([styled(t) for t in TWO_DAYS], number_format='0 "days"'), TWO_DAYS),
    ],
    "elapsed_minutes": [
        Case(book([styled(t / 24) for t in TWO_DAYS], number_format="[ss]"), TWO_DAYS),
        Case(book([styled(t / 24) for t in TWO_DAYS], number_format=46), TWO_DAYS),
        Case(book([styled(t / 24) for t in DAY], number_format=32), DAY),
    ],
    "escaped_return": [
        Case(book(each("ZT{}_x000D__x000A_rep{}", DAY, "12")), TWICE),
        Case(
            workbook([["id", *DAY], *body(6, ["a_x005F_x000D_b", "_x00E9__xD83D__xDE00_"])]),
            DAY,
            ids=("a_x000D_b", "é😀"),
        ),
        Case(
            workbook([["id", *DAY], *body(6, [Raw("><v>1.03E7</v>"), Raw("><v>12.0</v>")])]),
            DAY,
            ids=("10300000", "12"),
        ),
    ],
    "user_block": [
        Case(store(userblock_size=1024), TWO_DAYS),
        Case(store(userblock_size=8192, libver="latest"), TWO_DAYS),
    ],
    "sheet_two_factors": [
        Case(
            across(LIBRARIES),
            sheet=sheet(["condition", "time", "cohort"], ["LD"] * 12, DAY * 2, "aaaaaabbbbbb"),
            refusal="'cohort'.*conditions",
        ),
        Case(
            across(LIBRARIES),
            sheet=sheet(["group", "time"], each("{}_ZT{}", ["WT", "KO"], DAY), DAY * 2),
            refusal="'WT' .6 samples., 'KO'",
        ),
        Case(
            across(LIBRARIES),
            DAY * 2,
            sheet=sheet(
                ["group", "time", "lane", "RIN"],
                each("ZT{}", DAY * 2),
                DAY * 2,
                "112211221122",
                np.arange(12) / 10 + 8,
            ),
        ),
        Case(
            across(each("{}_{}", ["WT", "KO"], "uvwxyz")),
            options="--times " + ",".join(map(str, DAY * 2)),
            refusal="'WT'.*'KO'",
        ),
    ],
    "sheet_dates": [
        Case(
            across(LIBRARIES),
            TWO_DAYS,
            sheet=sheet(["collected"], [moment(t, "%m/%d/%y %I:%M %p") for t in TWO_DAYS]),
        ),
        Case(
            across(LIBRARIES),
            TWO_DAYS,
            sheet=sheet(
                ["date", "time"], *([moment(t, f) for t in TWO_DAYS] for f in ("%d %B %Y", "%H:%M"))
            ),
        ),
        Case(
            across(LIBRARIES),
            DAY * 2,
            sheet=sheet(["date", "ZT"], ["2024-01-15"] * 6 + ["2024-06-20"] * 6, DAY * 2),
        ),
    ],
    "long_first_row_absent": [
        Case(long(["gene", "time", "value"], [[t] for t in DAY], [(0, 0), (0, 1), (1, 5)]), DAY),
        Case(
            long(["gene", "ZT", "value"], [[t % 24] for t in range(8, 52, 4)], [(0, 0)]),
            refusal="line 7: .*'g0' lacks some rows",
        ),
    ],
    "gene_named_hr": [
        Case(across(each("ZT{}", DAY), ids=("Day", "T")), DAY, ids=("Day", "T")),
        Case(down(["time"], [[t] for t in DAY], ("Hr", "ct", "Sex")), DAY, ids=("Hr", "ct", "Sex")),
    ],
    "covariates_that_step_like_times": [
        Case(
            across(each("ZT{}_{}", DAY, "12")),
            TWICE,
            sheet=lines(
                [
                    ["sample", title, "lane"],
                    *zip(each("ZT{}_{}", DAY, "12"), cells, "1" * 12, strict=True),
                ]
            ),
        )
        for title, cells in (
            ("mouse", range(301, 313)),
            ("yield", range(10, 34, 2)),
            ("timepoint", np.repeat(range(1, 7), 2)),
        )
    ],
    "conditions_under_harmless_titles": [
        Case(
            across(LIBRARIES),
            sheet=sheet(["time", title], DAY * 2, np.repeat(levels, 6)),
            refusal="2 different conditions",
        )
        for title, levels in (
            ("accession", ["Col-0", "Ler"]),
            ("chip antibody", ["BMAL1", "IgG"]),
            ("notes", ["WT", "KO"]),
            ("batch", ["WT1", "KO1"]),
            ("patient", ["healthy", "T2D"]),
            ("experiment", ["LD", "DD"]),
            ("sample type", ["tumor", "normal"]),
        )
    ],
    "conditions_like_replicates": [
        Case(
            across(each("{}_ZT{}_rep{}", levels, DAY, "12")),
            refusal=f"{re.escape(repr(levels[0]))} .12 samples",
        )
        for levels in (
            ("B73", "B104"),
            ("N0", "N10"),
            ("L8D16", "L16D8"),
            ("Cre-", "Cre"),
            ("Aa", "aa"),
            ("0.1uM", "1.0uM"),
        )
    ]
    + [
        Case(across(each("{}{}_ZT{}", ["mouse", "rat"], "12", DAY)), refusal="'mouse' .12 samples"),
        Case(across(each("ZT{}_{}_rep{}", DAY, "01", "12")), refusal="conditions"),
        Case(
            down(["ZT", "dox"], [(t, sign) for sign in "-+" for t in DAY], ["g0"]),
            DAY + [None] * 6,
            "--columns dox=-",
            ("g0",),
        ),
        Case(
            down(["time", "oxygen"], [(t, level) for level in (5, 21) for t in DAY]),
            refusal="'oxygen'",
        ),
    ],
    "days_within_times": [
        Case(down(["time"], [[spelling.format(d - 1, t)] for d, t in CLOCK]), TWO_DAYS)
        for spelling in (
            "{} days {:02}:00:00",
            '"{} day, {}:00:00"',
            "{}d{}h",
            "{}:{:02}:00:00",
            "{}.{:02}:00:00",
        )
    ]
    + [
        Case(across([spelling.format(d + 1, t) for d, t in CLOCK]), TWO_DAYS)
        for spelling in ("ZT{1}_{0}d", "DD{}_CT{}")
    ],
    "saved_again": [
        Case(
            across(LIBRARIES), TWO_DAYS, sheet=sheet(["time"], [45352 + t / 24 for t in TWO_DAYS])
        ),
        Case(across(["０", "４", "8", "12"]), [0, 4, 8, 12]),
        Case(across(["#DIV/0!", *DAY[1:]]), refusal="'#DIV/0!' stands among the samples"),
        Case(
            across(["Sample", *each("S{}", range(1, 7))], ["Label", *DAY[:5], "NA"]),
            refusal="'S6' stands among",
        ),
        Case(
            lines(
                [
                    row[1:]
                    for row in (["", *each("ZT{}", TWICE)], ["", *["rep1", "rep2"] * 6], *body(12))
                ]
            ),
            TWICE,
            ids=("unnamed_1", "unnamed_2"),
        ),
        Case(down(["Date", "ZT"], [("", t) for t in DAY]), DAY),
    ],
    "other_shapes": [
        Case(lines([["time", *TWICE], ["rep", *"12" * 6], ["gene", *[""] * 12], *body(12)]), TWICE),
        Case(
            lines(
                [
                    ["Time", "g0", "Time.1", "g1"],
                    *([t, value(0, s), t, value(1, s)] for s, t in enumerate(DAY)),
                ]
            ),
            DAY,
        ),
        Case(
            lines(
                [
                    ["Time", "g0", "Time", "g1"],
                    *([t, value(0, s), t + 2, value(1, s)] for s, t in enumerate(DAY)),
                ]
            ),
            refusal="columns 1 and 3",
        ),
        Case(
            lines(
                [
                    ["gene", "time", "rep1", "rep2"],
                    *(
                        [f"g{g}", t, value(g, s), value(g, s + 6)]
                        for g in range(2)
                        for s, t in enumerate(DAY)
                    ),
                ]
            ),
            DAY * 2,
        ),
        Case(
            lines(
                [
                    ["Well", "gene", "time", "value", "call"],
                    *(
                        [f"{'AB'[g]}{s + 1}", f"g{g}", t, value(g, s), "PAM"[s * (g + 1) % 3]]
                        for g in range(2)
                        for s, t in enumerate(TWICE)
                    ),
                ]
            ),
            TWICE,
        ),
        Case(
            lines(
                [
                    ["time", "g0", "g1"],
                    *(
                        [t, value(0, s), "Undetermined" if s > 1 else value(1, s)]
                        for s, t in enumerate(DAY)
                    ),
                ]
            ),
            refusal="'Undetermined' is not a number",
        ),
    ],
}

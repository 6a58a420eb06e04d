"""The files on which the options are tried."""

import shutil

import h5py
import numpy as np
import openpyxl
import pandas as pd
from program import CLEAN, gpcycle, read_table

TABLE = read_table(CLEAN)
DAYS = np.arange(40)
NOISE = np.random.default_rng(1).normal(0, 0.1, len(DAYS))
WAVE = np.sin(2 * np.pi * DAYS / 8) + 0.6 * np.cos(4 * np.pi * DAYS / 8)
SERIES = pd.DataFrame({"time": DAYS, "value": 5 + 0.1 * DAYS + WAVE + NOISE}).round(3)
SERIES = SERIES.set_index("time")
CONFIGS = {
    "run": "top = 3",
    "compare": 'control = "treated"',
    "import": 'missing = "21.77"',
    "inspect": 'missing = "21.77"',
    "plot": 'value_label = "TPM"',
    "decompose": "train = 30",
    "simulate": "replicates = 2",
    "benchmark": "quiet = true",
    "kernels": "period = 12",
}


def write_inputs(folder):
    for name, table in (("clean", TABLE), ("series", SERIES)):
        table.to_csv(folder / f"{name}.csv")
        # With three decimals, every comma could also group thousands.
        table.to_csv(folder / f"{name}.comma", sep=";", decimal=",", float_format="%.3f")
        book = openpyxl.Workbook()
        for sheet, numbers in ((book.active, 2 * table), (book.create_sheet("second"), table)):
            for row in ([table.index.name, *table.columns], *numbers.itertuples()):
                sheet.append(row)
        book.save(folder / f"{name}.xlsx")
    TABLE.rename(index={"gene01": "ген"}).to_csv(folder / "clean.cp1251", encoding="cp1251")
    columns = SERIES.assign(later=DAYS + 100, ряд=-SERIES.value)
    columns.to_csv(folder / "columns.csv")
    columns.to_csv(folder / "columns.cp1251", encoding="cp1251")
    long = TABLE.rename_axis("gene").rename_axis(columns="time").stack().rename("y").reset_index()
    long = long.assign(z=-long.y, alias=long.gene.str.upper(), hours=long.time.astype(int) + 24)
    long.to_csv(folder / "long.csv", index=False)
    moments = pd.date_range("2024-01-01", periods=13, freq="6h")
    TABLE.set_axis(moments.strftime("%d/%m/%Y %H:%M"), axis=1).to_csv(folder / "dated.csv")
    moments = pd.date_range("2024-01-01", periods=len(DAYS), freq="6h")
    SERIES.set_axis(moments.strftime("%d/%m/%Y %H:%M")).to_csv(folder / "dated.series")
    TABLE.add_suffix("h").to_csv(folder / "hours.csv")
    twice = [f"ZT{hour}" for hour in range(0, 24, 4)] * 2
    TABLE.iloc[:, :12].set_axis(twice, axis=1).to_csv(folder / "twice.csv")
    with h5py.File(folder / "square.h5", "w") as store:
        store.update(ids=list(TABLE.index), times=4 * DAYS[:12], values=TABLE.iloc[:, :12].T)
    sheet = "".join(f"{name},{3 * i}\n" for i, name in enumerate(TABLE.columns.map("s{}x".format)))
    TABLE.add_prefix("s").add_suffix("x").to_csv(folder / "named.csv")
    (folder / "samples.csv").write_text("sample,time\n" + sheet)
    (folder / "symbols.csv").write_text("id,symbol\ngene02,CCA1\ngene05,LHY\n")
    (folder / "labels.txt").write_text("gene10\ngene11\n")
    for name, setting in CONFIGS.items():
        (folder / f"{name}.toml").write_text(f"[{name}]\n{setting}\n")
    gpcycle("simulate", "-o", folder / "many.tsv", "--genes", 200)
    gpcycle(
        "simulate", "-o", folder / "two.tsv", "--genes", 200, "--conditions", 2, "--rhythmic", 0.5
    )
    shutil.copytree(folder, folder / "twin")
    gpcycle("run", CLEAN, "-o", folder / "finished")

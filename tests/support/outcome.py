"""Any command's results, read when they are asked for."""

import json
import subprocess
from functools import cached_property
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
from program import command, read_table


class Outcome:
    """What a command left in its own working directory."""

    def __init__(self, folder, words):
        folder.mkdir()
        self.folder, self.out = folder, folder / "out"
        self.done = subprocess.run(
            command(*words), cwd=folder, capture_output=True, text=True, timeout=600, check=False
        )

    @cached_property
    def genes(self):
        return read_table(self.out / "genes.tsv").sort_values("input_row")

    @cached_property
    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    @cached_property
    def data(self):
        """The table as it was read or, in a comparison, the control's part of it."""
        ran = self.out.is_dir()
        with h5py.File(self.out / "results.h5" if ran else self.out) as file:
            group = file["data"] if ran else file
            ids = self.genes.index if ran else file["ids"].asstr()[:]
            table = pd.DataFrame(group["values"][:], ids, group["times"][:])
            if "pairs" not in file:
                return table
            column = list(group["sample_column_names"].asstr()).index("condition") + 1
            return table.loc[
                :, group[f"sample_column_{column}"].asstr()[:] == self.summary["control"]
            ]

    @cached_property
    def deviances(self):
        """In input order, and without the rounding of genes.tsv."""
        with h5py.File(self.out / "results.h5") as file:
            return file["deviance"][:][np.argsort(file["input_row"])]

    parameters = cached_property(lambda self: self.summary["parameters"])
    means = cached_property(
        lambda self: read_table(self.out / "conditions.tsv")["mean"].sort_index()
    )
    curves = cached_property(lambda self: read_table(self.out / "curves.tsv"))
    points = cached_property(lambda self: read_table(self.out / "points.tsv"))
    table = cached_property(lambda self: read_table(self.out))
    truth = cached_property(lambda self: read_table(self.folder / "out.truth.tsv"))
    rmse = cached_property(lambda self: read_table(self.out / "rmse.tsv").set_index("method"))

    def kernel(self, part):
        """The heights of the whole (0) or the periodic (1) kernel in the first panel."""
        line = ElementTree.parse(self.out).findall(".//{*}polyline")[part]
        heights = -np.array([float(point.split(",")[1]) for point in line.get("points").split()])
        return (heights - heights.min()) / np.ptp(heights)

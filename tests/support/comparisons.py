"""Scores comparisons of simulated conditions against their truth."""

import numpy as np
import pandas as pd
from program import gpcycle, read_table, simulate, times

DESIGNS = {"6x3": (*times(0, 4, 6), "--replicates", 3), "12x1": times(0, 4, 12)}


class Compared:
    def __init__(self, folder, *words, **how):
        self.folder = folder
        done = gpcycle("compare", *words, "-o", folder, **how)
        self.stdout, self.stderr = done.stdout, done.stderr
        self.genes, self.conditions, self.pairs = (
            read_table(folder / f"{name}.tsv") for name in ("genes", "conditions", "pairs")
        )

    @property
    def bytes(self):
        return [
            (self.folder / f"{name}.tsv").read_bytes() for name in ("genes", "conditions", "pairs")
        ]


def simulated(folder, simulation, *options):
    """The truth, and the comparison."""
    truth = simulate(
        folder / "s.tsv", "--noise-spread", 0.3, "--rhythmic", 0.3, "--noise", "white", *simulation
    )
    return truth, Compared(folder / "out", folder / "s.tsv", "--no-report", "--restart", *options)


def by_condition(truth, table, name):
    """The truth's columns NAME_CONDITION, in the rows of conditions.tsv or pairs.tsv."""
    return np.array(
        [
            truth.at[gene, f"{name}_{c}"]
            for gene, c in zip(table.index, table.condition, strict=True)
        ]
    )


def calls(truth, result):
    """The false and the true ones."""
    real = truth.different[result.genes.index[result.genes.different == 1]]
    return int((real == 0).sum()), int(real.sum())


def sure_and_right(truth, result):
    """Of the genes, and of the pairs, that have a category with a probability over 0.9."""
    genes, pairs = (
        table[table.category_probability > 0.9] for table in (result.genes, result.pairs)
    )
    return pd.Series(
        {
            "genes": (genes.category == truth.category[genes.index]).mean(),
            "pairs": (pairs.category == by_condition(truth, pairs, "category")).mean(),
        }
    )


def coverage(truth, result):
    """Of the intervals, for genes whose amplitude is clearly above 0 in every condition."""
    amplitudes = truth.filter(regex="^amplitude_")
    widths = (result.conditions.amplitude_high - result.conditions.amplitude).groupby("id").max()
    clear = truth.index[amplitudes.min(axis=1) > 1.5 * widths.reindex(truth.index)]
    own, pairs = result.conditions.loc[clear], result.pairs.loc[clear].dropna(subset="phase_shift")
    shifts = np.array(
        [
            truth.at[gene, f"phase_shift_{c}"] if c != "control" else 0
            for gene, c in zip(own.index, own.condition, strict=True)
        ]
    )

    def inside(table, name, values, cyclic=False):
        if cyclic:
            period = truth.period[table.index].to_numpy()
            values = values + period * np.round((table[name].to_numpy() - values) / period)
        return ((table[f"{name}_low"] <= values) & (values <= table[f"{name}_high"])).mean()

    def change(name):
        return by_condition(truth, pairs, name) - truth[f"{name}_control"][pairs.index].to_numpy()

    return pd.Series(
        {
            "mean": inside(own, "mean", by_condition(truth, own, "mean")),
            "amplitude": inside(own, "amplitude", by_condition(truth, own, "amplitude")),
            "peak_time": inside(own, "peak_time", truth.phase[own.index].to_numpy() + shifts, True),
            "phase_shift": inside(
                pairs, "phase_shift", by_condition(truth, pairs, "phase_shift"), True
            ),
            "amplitude_change": inside(pairs, "amplitude_change", change("amplitude")),
            "mean_change": inside(pairs, "mean_change", change("mean")),
        }
    )

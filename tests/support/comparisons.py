"""Makes comparisons of simulated conditions, and scores them against their truth."""

import io
import json
import subprocess
from itertools import chain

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
        self.summary = json.loads((folder / "summary.json").read_text())
        self.bytes = [
            (self.folder / f"{name}.tsv").read_bytes() for name in ("genes", "conditions", "pairs")
        ]


def samples_of(times_by_condition, replicates=1):
    rows = {
        f"{condition}_ZT{time}" + (f"_{'abcd'[copy]}" if replicates > 1 else ""): (time, condition)
        for condition, own in times_by_condition.items()
        for time in own
        for copy in range(replicates)
    }
    return pd.DataFrame(rows.values(), rows.keys(), ["time", "condition"]).rename_axis("sample")


def planted(samples, genes=250):
    """Noise, but for four genes with which something happens in the condition KO."""
    knockout = (samples.condition == "KO").to_numpy()

    def wave(peak):
        return np.cos(2 * np.pi * (samples.time.to_numpy() - peak) / 24)

    signals = {
        "lost": np.where(knockout, 0, wave(6)),
        "gained": np.where(knockout, wave(6), 0),
        "later": np.where(knockout, 2 * wave(3), wave(22)),
        "raised": wave(3) + knockout,
    }
    signals |= {f"noise{i}": 0 * knockout for i in range(genes - 4)}
    table = pd.DataFrame(signals, samples.index).T.rename_axis("id")
    return table + np.random.default_rng(1).normal(8, 0.1, table.shape)


def simulated(folder, simulation, *options):
    """The truth, and the comparison. A later setting of the simulation replaces an earlier."""
    words = ("--noise-spread", 0.3, "--rhythmic", 0.3, "--noise", "white", *simulation)
    settings = dict(zip(words[::2], words[1::2], strict=True))
    truth = simulate(folder / "s.tsv", *chain(*settings.items()))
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


LIMMA = """
    x <- read.delim(commandArgs(TRUE), row.names = 1, check.names = FALSE)
    condition <- sub("_time.*", "", names(x))
    angle <- as.numeric(sub("[^0-9].*", "", sub(".*_time", "", names(x)))) * pi / 12
    q_values <- sapply(1:2, function(harmonics) {
      waves <- cbind(cos(outer(angle, 1:harmonics)), sin(outer(angle, 1:harmonics)))
      design <- model.matrix(~ condition * waves)
      fit <- limma::eBayes(limma::lmFit(x, design), trend = TRUE)
      limma::topTable(fit, grep(":", colnames(design)), Inf, sort.by = "none")$adj.P.Val
    })
    write.csv(`rownames<-`(q_values, rownames(x)))
"""


def limma_q_values(path):
    """Of a simulated table, for the interaction of the condition with one harmonic and with two."""
    printed = subprocess.check_output(["Rscript", "-e", LIMMA, path], text=True)
    return pd.read_csv(io.StringIO(printed), index_col=0)

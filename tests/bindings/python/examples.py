"""Small simulated time courses, and analyses of them that are quick."""

import gpcycle
import numpy as np
import pandas as pd

HOURS = np.arange(0, 48, 4)
NOISE = np.random.default_rng(1)
# Only the first gene has a rhythm, which peaks at 6 h.
SMALL = pd.DataFrame(NOISE.normal(500, 10, (5, 12)), list("abcde"), list("ABCDEFGHIJKL")).round()
SMALL.iloc[0] += np.round(100 * np.cos(2 * np.pi * (HOURS - 6) / 24))

DESIGN = pd.DataFrame(
    [(kind, batch, hour) for kind in ("WT", "KO") for batch in (1, 2, 3) for hour in HOURS[:6]],
    columns=["genotype", "batch", "zt"],
).rename(index="s{}".format)


def simulated_counts():
    """Genes 0 to 39 keep their rhythm, 40 to 79 lose it, and in 80 to 119 it is 5 h later."""
    gene, knockout = np.arange(400)[:, None], (DESIGN.genotype == "KO").to_numpy()
    amplitude = (gene < 120) & ~(knockout & (gene // 40 == 1))
    phase = NOISE.uniform(0, 24, gene.shape) + 5 * (knockout & (gene // 40 == 2))
    wave = amplitude * np.cos(2 * np.pi * (DESIGN.zt.to_numpy() - phase) / 24)
    level = NOISE.normal(8, 1, gene.shape) + NOISE.normal(0, 0.2, wave.shape)
    counts = pd.DataFrame(NOISE.poisson(2 ** (level + wave)), columns=DESIGN.index)
    return counts.rename(index="g{}".format)


COUNTS = simulated_counts()


def detect(x, times=HOURS, **options):
    return gpcycle.detect(x, times, starts=2, draws=20, **options)


def compare(x=COUNTS, times="zt", conditions="genotype", **options):
    return gpcycle.compare(x, times, conditions, **{"samples": DESIGN, "counts": True, **options})

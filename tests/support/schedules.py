"""Simulates one experiment, and runs it with its samples moved or one left out."""

import numpy as np
import pandas as pd
from program import Run

MINUTE = 1 / 60


def experiment(times, genes, amplitudes, seed=1, rhythmic=0.25):
    """The values, with the rhythmic genes first, and how many those are. Amplitudes are in units of
    the standard error that the whole experiment gives them, so any design has the same power."""
    random, count = np.random.default_rng(seed), int(rhythmic * genes)
    heights = np.zeros((genes, 1))
    heights[:count, 0] = random.uniform(*amplitudes, count) * np.sqrt(2 / len(times))
    phases, levels = random.uniform(0, 24, (genes, 1)), random.uniform(4, 12, (genes, 1))
    values = heights * np.cos(2 * np.pi * (np.asarray(times) - phases) / 24)
    values += random.normal(size=values.shape)
    return levels + 0.3 * np.exp(random.normal(0, 0.2, (genes, 1))) * values, count


def written(folder, values, times, **columns):
    """The words that name a table and its sheet."""
    names = [f"lib{i}x" for i in range(len(times))]
    ids = pd.Index([f"g{i}" for i in range(len(values))], name="id")
    pd.DataFrame(values, ids, names).to_csv(folder / "t.csv", float_format="%.5f")
    pd.DataFrame({"sample": names, "time": times, **columns}).to_csv(folder / "s.csv", index=False)
    return folder / "t.csv", "--samples", folder / "s.csv"


def detected(folder, values, times, *options, **columns):
    table, *sheet = written(folder, values, times, **columns)
    done = Run(table, folder / "out", *sheet, "--no-fit", "--no-report", "--restart", *options)
    done.genes = done.genes.sort_values("input_row")
    return done


def harvests(count, step, animals=1, apart=0):
    return (step * np.arange(count)[:, None] + apart * MINUTE * np.arange(animals)).ravel()


def moved(times, seed):
    """Each by up to 3 minutes."""
    return times + 3 * MINUTE * np.random.default_rng(seed).uniform(-1, 1, len(times))

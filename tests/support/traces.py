"""Simulated long records, made independently of `gpcycle simulate`."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def autoregressive(random, shape, correlation):
    """With a variance of 1."""
    white = random.normal(size=(shape[0], shape[1] + 1000))
    return lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], white)[:, 1000:]


def noise(kind, count, times, random):
    shape = (count, len(times))
    hours = times - times[0]
    white = random.normal(size=shape)
    if kind == "white":
        return white
    if kind == "correlated":  # over about three hours
        return 0.5 * white + autoregressive(random, shape, np.exp(-np.median(np.diff(times)) / 3))
    if kind == "random walk":
        steps = np.sqrt(np.diff(times, prepend=times[0])) * random.normal(size=shape)
        return white + 0.5 * steps.cumsum(axis=1)
    baseline = 40 * np.exp(-hours / random.uniform(24, 100, (count, 1)))
    baseline += 5 * random.normal(size=(count, 1)) * np.sin(2 * np.pi * hours / hours[-1])
    if kind == "sinking baseline":
        return white + baseline
    assert kind == "photon noise"
    return baseline + white * np.sqrt((np.abs(baseline) + 5) / 15)


def traces(kind, count, times, amplitude=(0, 0), wander=0, missing=0, seed=1):
    """Damped cosines on noise of this kind, and their truth. `wander` is the SD, in hours, by which
    the phase strays in a day."""
    random = np.random.default_rng(seed)
    period, damping, size, phase = (
        random.uniform(*ends, (count, 1)) for ends in ((22, 26), (0.005, 0.03), amplitude, (0, 24))
    )
    steps = np.sqrt(np.diff(times, prepend=times[0]) / 24) * random.normal(size=(count, len(times)))
    envelope = size * np.exp(-damping * (times - times[0]))
    angles = 2 * np.pi * (times - phase + wander * steps.cumsum(axis=1)) / period
    values = 100 + envelope * np.cos(angles) + noise(kind, count, times, random)
    values[random.random(values.shape) < missing] = np.nan
    ids = pd.Index([f"well{i}" for i in range(count)], name="id")
    truth = {"period": period, "damping": damping, "amplitude": envelope.mean(axis=1)}
    return (
        pd.DataFrame(values, ids, [f"{time:.4f}h" for time in times]),
        pd.DataFrame({name: cells.ravel() for name, cells in truth.items()}, ids),
    )


def covered(genes, truth, name):
    genes = genes.loc[truth.index]
    return truth[name].between(genes[f"{name}_low"], genes[f"{name}_high"]).mean()

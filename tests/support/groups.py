"""Simulated wells with known periods, for the tests of groups."""

import numpy as np
import pandas as pd
from instruments import WELLS
from program import read_table

HOURS = np.arange(96.0)


def waves(periods, peaks=12, ids=WELLS, seed=1):
    """A row for each period, which is flat if that is infinite."""
    periods, peaks = (np.reshape(each, (-1, 1)) for each in (periods, peaks))
    noise = np.random.default_rng(seed).normal(100, 1, (len(periods), len(HOURS)))
    values = noise + 10 * np.cos(2 * np.pi * (HOURS - peaks) / periods)
    return pd.DataFrame(values, pd.Index(ids[: len(periods)], name="id"), HOURS).add_suffix("h")


def groups_of(done):
    return read_table(done.folder / "groups.tsv")

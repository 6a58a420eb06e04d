"""The public time courses in `shared`, and how a ranking of them is scored."""

import numpy as np
from program import shared


def task_file(name, ending, folder="real"):
    return shared(f"data/{folder}/{name}.{ending}")


def average_precision(ranks, truth):
    hits = truth[ranks.reindex(truth.index).sort_values(kind="stable").index].to_numpy() == 1
    return (hits.cumsum() / np.arange(1, len(hits) + 1))[hits].mean()

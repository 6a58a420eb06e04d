"""Runs a request on the core's own threads, and passes on what they say meanwhile."""

from __future__ import annotations

import sys
import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._request import Request


class Note(UserWarning):
    """A reading of the input that is worth checking."""


class AnalysisWarning(UserWarning):
    """A doubt about the results."""


def call_core(values: NDArray[np.float64], request: Request) -> _core.Outcome:
    stream = sys.stderr
    request.redraws = stream is not None and (stream.isatty() or "ipykernel" in sys.modules)
    call = _core.Call(np.require(values, requirements="A"), request)
    line_open = ended = False
    try:
        while not ended:
            ended = call.wait()
            for kind, text in call.messages():
                if line_open and kind != "progress":
                    print(file=stream)
                line_open = request.redraws and kind == "progress"
                if kind != "progress":
                    warnings.warn(text, Note if kind == "note" else AnalysisWarning, stacklevel=3)
                elif stream is not None:
                    stream.write(f"\r{text:<60}" if line_open else f"{text}\n")
                    stream.flush()
        return call.outcome()
    finally:
        call.stop()
        if line_open:
            print(file=stream)


def as_frame(columns: _core.Columns) -> pd.DataFrame:
    """Whole numbers with gaps, as `rank` may have, get pandas' nullable type."""
    series = []
    for _, cells, whole in columns:
        column = pd.Series([cell or None for cell in cells] if isinstance(cells, list) else cells)
        series.append(column.astype("Int64" if column.hasnans else "int64") if whole else column)
    return pd.DataFrame(dict(enumerate(series))).set_axis([name for name, *_ in columns], axis=1)

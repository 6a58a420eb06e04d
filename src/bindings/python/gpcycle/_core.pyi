from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from ._request import Request

Columns = list[tuple[str, list[str] | NDArray[np.float64], bool]]

class Outcome(TypedDict):
    frames: dict[str, Columns]
    texts: dict[str, str]
    lists: dict[str, list[str]]
    values: NDArray[np.float64]
    grid: list[float]
    records: bytes
    report: bytes

class Call:
    def __init__(self, values: NDArray[np.float64], request: Request, /) -> None: ...
    def wait(self) -> bool: ...
    def stop(self) -> None: ...
    def messages(self) -> list[tuple[str, str]]: ...
    def outcome(self) -> Outcome: ...

version: str

def check_shape(genes: int, samples: int, name: str, /) -> None: ...
def match_samples(
    names: list[str], keys: list[tuple[str, list[str]]], owner: str, /
) -> list[int] | None: ...
def curves(record: bytes, grid: list[float], conditions: list[str], /) -> Columns: ...
def options(verb: str, /) -> Columns: ...

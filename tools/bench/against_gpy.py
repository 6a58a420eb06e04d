"""Times gpcycle and GPy on one core, on the same model, and compares the optima they find."""

import argparse
import os
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import GPy
import numpy as np
import pandas as pd
from harness import STUDY, print_table, run

BOUNDS = {
    "lengthscale_periodic": (10.0, 60.0),
    "lengthscale_aperiodic": (10.0, 60.0),
    "period": (20.0, 28.0),
}
VARIANCES = ("variance_periodic", "variance_aperiodic")


class SplitKernel(GPy.kern.Kern):  # type: ignore[misc]
    """periodic(θ_p) + Matérn(θ_a) - periodic(θ_a), each term computed by GPy's own kernels."""

    def __init__(self, first: float, last: float) -> None:
        super().__init__(1, None, "split")
        for name in VARIANCES:
            self.add(name, 1.0).constrain_positive(warning=False)
        for name, (low, high) in BOUNDS.items():
            self.add(name, (low + high) / 2).constrain_bounded(low, high, warning=False)
        periodic = {"n_freq": 20, "lower": first, "upper": last}
        self.terms: Any = (
            GPy.kern.PeriodicMatern32(**periodic),
            GPy.kern.Matern32(1),
            GPy.kern.PeriodicMatern32(**periodic),
        )

    def add(self, name: str, value: float) -> Any:
        parameter = GPy.core.Param(name, value)
        setattr(self, name, parameter)
        self.link_parameter(parameter)
        return parameter

    def parameters_changed(self) -> None:
        if not hasattr(self, "terms"):
            return
        added, whole, removed = self.terms
        aperiodic = [self.variance_aperiodic[0], self.lengthscale_aperiodic[0]]
        periodic = [self.variance_periodic[0], self.lengthscale_periodic[0]]
        added[:] = [*periodic, self.period[0]]
        whole[:] = aperiodic
        removed[:] = [*aperiodic, self.period[0]]

    def K(self, X: Any, X2: Any = None) -> Any:
        added, whole, removed = self.terms
        return added.K(X, X2) + whole.K(X, X2) - removed.K(X, X2)

    def Kdiag(self, X: Any) -> Any:
        return np.diag(self.K(X))

    def update_gradients_full(self, dL_dK: Any, X: Any, X2: Any = None) -> None:
        for term in self.terms:
            term.update_gradients_full(dL_dK, X, X2)
        added, whole, removed = (term.gradient for term in self.terms)
        self.variance_periodic.gradient, self.lengthscale_periodic.gradient = added[:2]
        self.variance_aperiodic.gradient, self.lengthscale_aperiodic.gradient = whole - removed[:2]
        self.period.gradient = added[2] - removed[2]


def make_model(gene: "pd.Series[float]") -> Any:
    times = gene.index.to_numpy(float)
    values = (gene.to_numpy() - gene.mean()) / gene.std(ddof=0)
    kernel = SplitKernel(times[0], max(times[-1], times[0] + BOUNDS["period"][1]))
    model = GPy.models.GPRegression(times[:, None], values[:, None], kernel, noise_var=0.3)
    model.likelihood.variance.constrain_bounded(1e-5, 0.75, warning=False)
    return model


def deviance_at(model: Any, fit: "pd.Series[float]") -> float:
    """GPy's deviance at gpcycle's optimum, which shows that the two fit the same model."""
    for name in (*VARIANCES, *BOUNDS):
        getattr(model.kern, name)[:] = max(fit[name], 1e-12)
    model.likelihood.variance[:] = fit["noise_variance"]
    return float(-2 * model.log_likelihood())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="TSV with plain times and no missing values")
    parser.add_argument("--genes", type=int, default=10, help="genes for GPy to fit")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    warnings.simplefilter("ignore")
    np.random.seed(1)  # noqa: NPY002 - GPy draws its restarts from the global generator
    data = pd.read_csv(arguments.table, sep="\t", index_col=0)

    with tempfile.TemporaryDirectory() as scratch:
        default = run(arguments.table, Path(scratch, "default"), "--threads", "1")
        study = run(arguments.table, Path(scratch, "study"), "--threads", "1", *STUDY)
        fits = default.genes

    rows = []
    seconds = []
    for name, gene in data.sample(arguments.genes, random_state=1).iterrows():
        start = time.perf_counter()
        model = make_model(gene)
        model.optimize_restarts(50, verbose=False, robust=True)
        seconds.append(time.perf_counter() - start)
        found = -2 * model.log_likelihood()
        ours = fits.loc[name]
        deviances = (found, ours["deviance"], deviance_at(model, ours))
        if abs(deviances[1] - deviances[2]) > 0.01:
            raise SystemExit(f"{name}: the two programs do not fit the same model: {deviances}")
        rows.append((name, f"{seconds[-1]:.1f}", *(f"{value:.3f}" for value in deviances)))
    header = ("gene", "GPy s", "GPy", "gpcycle", "GPy at gpcycle's optimum")
    print_table("Deviances", header, rows)

    theirs = float(np.mean(seconds))
    each = {
        f"GPy {GPy.__version__}, 50 restarts, fit only": theirs,
        "gpcycle, defaults, whole process": default.seconds / len(data),
        "gpcycle, config/study.toml, whole process": study.seconds / len(data),
    }
    print_table(
        "One core",
        ("program", "ms a gene", "times GPy's rate"),
        [(name, f"{1000 * cost:.3f}", f"{theirs / cost:,.0f}") for name, cost in each.items()],
    )


if __name__ == "__main__":
    main()

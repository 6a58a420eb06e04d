"""What an option can promise of an outcome, given the outcome without the option."""

import numpy as np
from option_inputs import SERIES, TABLE


def same(a, b, tolerance=0):
    return np.shape(a) == np.shape(b) and np.allclose(a, b, rtol=0, atol=tolerance, equal_nan=True)


def moves(column, *, keeps=()):
    return lambda new, old: (
        not same(new.genes[column], old.genes[column], 1e-4)
        and all(same(new.genes[name], old.genes[name]) for name in keeps)
    )


def bounds(low, high, *columns, frees=None):
    return lambda new, _: (
        all(new.genes[name].between(low, high).all() for name in columns)
        and not (frees and new.genes[frees].between(low, high).all())
    )


def calls_best(count):
    return lambda new, _: same(new.genes.periodic, new.genes["rank"] <= count)


def ranks_by(score):
    return lambda new, _: new.genes.sort_values("rank")[score].is_monotonic_decreasing


def reads_times(times):
    return lambda new, _: same(new.data.columns, times)


def reads_clean(new, _):
    return same(new.data, TABLE)


def reads_series(new, _):
    return same(new.points.value, SERIES.value, 1e-9)


def refits(new, old):
    return abs(new.summary["deviance"] - old.summary["deviance"]) > 1e-3


def redraws(new, old):
    """The ratio moves within its Monte Carlo error."""
    return 0 < abs(new.summary["ratio"] - old.summary["ratio"]) < old.summary["ratio_sd"] * 2


def is_silent(new, _):
    return new.done.stderr == "" != new.done.stdout


def labels_tpm(new, _):
    return ">TPM<" in (new.out / "gene02.svg").read_text()


def trains_on_30(new, _):
    return same(new.summary["mean"], SERIES.value[:30].mean(), 1e-9)


def has_two_replicates(new, _):
    return new.table.shape == (300, 26)


def spans_three_cycles_of_12(new, _):
    return "Covariance with time 18<" in new.out.read_text()


def lacks_first_cell(new, _):
    return same(new.data, TABLE.replace(21.77, np.nan))


def is_a_sinusoid(values, angles, tolerance):
    waves = np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    return same(waves @ np.linalg.lstsq(waves, values, rcond=None)[0], values, tolerance)


def is_planted_cosine(new, _):
    truth, times = new.truth, new.table.columns.astype(float).to_numpy()
    angles = 2 * np.pi * (times - truth[["phase"]].to_numpy()) / truth[["period"]].to_numpy()
    residuals = new.table.to_numpy() - truth[["amplitude"]].to_numpy() * np.cos(angles)
    return same(residuals.std(), 0.5, 0.03)


def is_negative_binomial(new, _):
    """Its variance is the mean plus the dispersion times the mean's square."""
    mean, variance = new.table.mean(axis=1), new.table.var(axis=1)
    dispersion = ((variance - mean) / mean**2)[mean > 20].mean()
    return (new.table % 1 == 0).all(axis=None) and same(dispersion, (0.3 * np.log(2)) ** 2, 0.005)


def lag_one(new):
    values = new.table.to_numpy() - new.table.to_numpy().mean()
    return (values[:, 1:] * values[:, :-1]).mean() / values.var()


def has_control_treated(new, _):
    return new.summary["control"] == "treated"


def averages(values):
    return lambda new, _: same(
        new.means.groupby("id").mean(), values.mean(axis=1).sort_index(), 0.1
    )


def spread(new, condition):
    return new.table.filter(like=condition).std(axis=1)

"""The tables and questions that the tests of counts, covariates and the genome share."""

from program import INPUTS, read_table, times

RESULTS = INPUTS / "results"
SUBJECTS = RESULTS / "subjects.csv"
SHEET = read_table(RESULTS / "subjects.samples.tsv")
LIKE_REAL = ("--noise", "white", "--noise-spread", 0.4)
SIX_BY_THREE = (*times(0, 4, 6), "--replicates", 3)


def calls(result, kind):
    return result.genes.periodic[result.genes.index.str.startswith(kind)].sum()


def warned(result, words):
    return any(words in warning for warning in result.summary["warnings"])


def samples_of(result):
    return read_table(result.folder / "samples.tsv")

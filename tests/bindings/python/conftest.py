"""These tests need the installed package. ../test_packages.py installs it and runs them."""

import matplotlib

matplotlib.use("Agg")

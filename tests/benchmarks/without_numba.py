"""The `solvers` benchmark on the plain NumPy and SciPy definitions, which must keep up with pystrata."""

from unittest.mock import patch

from siteviz.kernels import compiler
from tests.benchmarks import solvers


def main():
    with patch.object(compiler, "_numba", ImportError):  # pystrata keeps its own numba
        solvers.main(target=1)

"""Where the notebooks and the Voilà template are, in a wheel or in a checkout."""

import os
from pathlib import Path

from siteviz.course.contents import SHIPPED

PACKAGE = Path(__file__).parents[1]
NOTEBOOKS = SHIPPED


def prepare_jupyter() -> None:
    """Let Jupyter find siteviz's template, and this Python's kernel before any other of the same name."""
    paths = [str(PACKAGE / "ui" / "share"), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    # The matrices here are tiny, and idle BLAS threads in every kernel would only cost time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("SITEVIZ_DATA", "SITEVIZ_CACHE"):  # kernels start in another folder
        if os.environ.get(name):
            os.environ[name] = str(Path(os.environ[name]).expanduser().resolve())

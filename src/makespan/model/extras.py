"""Optional dependencies."""

import importlib.util

from makespan.model.errors import InputError

# For each extra, the package that it installs and what needs it.
_EXTRAS = {
    "plot": ("matplotlib", "a plot"),
    "xlsx": ("openpyxl", "reading a workbook"),
    "dask": ("distributed", "running on a cluster"),
}


def require_extra(extra: str) -> None:
    """Say how to install `extra` if it is missing. Imports nothing."""
    package, purpose = _EXTRAS[extra]
    try:
        found = importlib.util.find_spec(package)
    except ImportError:
        found = None
    if found is None:
        raise InputError(
            f"{purpose} needs the extra makespan[{extra}]: run `pip install {package}`, "
            f"or `pip install '.[{extra}]'` in the checkout"
        )

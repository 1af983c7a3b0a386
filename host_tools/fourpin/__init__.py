"""Fourpin: talk to the meter, read field sheets and interpret soundings.

The public names load on first use, so that `fourpin --help` does not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fourpin.errors import FourpinError
    from fourpin.files import read
    from fourpin.interpret import invert
    from fourpin.sounding import Reading, Sounding

__all__ = ["FourpinError", "Reading", "Sounding", "invert", "read"]

_HOMES = {
    "FourpinError": "errors",
    "Reading": "sounding",
    "Sounding": "sounding",
    "invert": "interpret",
    "read": "files",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fourpin' has no attribute {name!r}")
    return getattr(import_module(f"fourpin.{_HOMES[name]}"), name)

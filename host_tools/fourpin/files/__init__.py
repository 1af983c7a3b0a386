"""Reads pulled logs and field sheets, and writes the exports."""

from fourpin.files.reader import read
from fourpin.files.text import safe_name

__all__ = ["read", "safe_name"]

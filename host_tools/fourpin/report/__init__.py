"""Plots and the HTML report."""

from fourpin.report.page import write_report

__all__ = ["write_report"]

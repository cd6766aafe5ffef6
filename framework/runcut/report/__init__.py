"""Tables and plots of an experiment's folder."""

from runcut.report.files import FILES, write_reports
from runcut.report.summary import Line, Summary

__all__ = ["FILES", "Line", "Summary", "write_reports"]

"""Tables and plots of an experiment's folder."""

from runcut.report.files import write_reports
from runcut.report.summary import Summary

__all__ = ["Summary", "write_reports"]

"""Which report shows which result."""

from __future__ import annotations

import importlib
from typing import Any

from evencut.reports.report import Report
from evencut.result import Result

# By name, so that showing one result loads no other's modules.
_REPORTS = {
    "Apportionment": "apportionment.ApportionmentReport",
    "Batch": "summaries.BatchReport",
    "Comparison": "comparison.ComparisonReport",
    "Cutting": "cutting.CuttingReport",
    "DaskApportionment": "summaries.DaskReport",
    "Division": "division.DivisionReport",
    "Election": "election.election_report",
    "Prepared": "reading.ReadingReport",
    "Forecast": "forecast.ForecastReport",
    "Margins": "summaries.MarginsReport",
    "Tie": "summaries.TieReport",
}


def report_of(result: Result, **options: Any) -> Report:
    """A result's report. The options, such as ``margins`` or ``colors``, are that report's own."""
    home = next(_REPORTS[k.__name__] for k in type(result).__mro__ if k.__name__ in _REPORTS)
    module, _, name = f"evencut.reports.{home}".rpartition(".")
    report: Report = getattr(importlib.import_module(module), name)(result, **options)
    return report

"""Which report shows which result."""

from __future__ import annotations

import importlib
from typing import Any

from evencut.reports.report import Report
from evencut.result import Result

# By name, so that showing one result loads no other's modules.
_REPORTS = {
    "Apportionment": "seats.apportionment.ApportionmentReport",
    "Batch": "seats.batch.BatchReport",
    "Comparison": "seats.comparison.ComparisonReport",
    "Cutting": "sticks.cutting.CuttingReport",
    "DaskApportionment": "seats.summaries.DaskReport",
    "Division": "cake.division.DivisionReport",
    "Election": "elections.biproportional.election_report",
    "Prepared": "reading.ReadingReport",
    "Forecast": "elections.forecast.ForecastReport",
    "Margins": "seats.margins.MarginsReport",
    "Tie": "seats.summaries.TieReport",
}


def report_of(result: Result, **options: Any) -> Report:
    """A result's report. The options, such as ``margins`` or ``colors``, are that report's own."""
    home = next(_REPORTS[k.__name__] for k in type(result).__mro__ if k.__name__ in _REPORTS)
    module, _, name = f"evencut.reports.{home}".rpartition(".")
    report: Report = getattr(importlib.import_module(module), name)(result, **options)
    return report

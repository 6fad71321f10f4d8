"""Workbooks of plans and studies for the window. It loads the Excel writer, so import it on first use."""

from pfscm_engine.excel.atomic import write_bytes
from pfscm_engine.excel.counted_stock import read_counted_stock
from pfscm_engine.excel.kept_plan import read_plan_to_keep
from pfscm_engine.excel.study_writer import write_study
from pfscm_engine.excel.template.copying import FilledCopy, fill_copy
from pfscm_engine.excel.template.source import Template

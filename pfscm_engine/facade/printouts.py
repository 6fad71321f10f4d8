"""The content of printed reports, for the window to lay out."""

from pfscm_engine.reports.printout.content import (
    PDF_CREATOR,
    KeyFigure,
    PrintedChart,
    PrintedSection,
    PrintedTable,
    Printout,
)
from pfscm_engine.reports.printout.of_comparison import printout_of

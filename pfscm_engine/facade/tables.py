"""The network's tables for the window: schema, parsing, problems and edits."""

from pfscm_engine.data.edits.arithmetic import evaluate
from pfscm_engine.data.edits.by_month import table_value, vary
from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.first_steps import (
    GUIDED_SHEETS,
    Step,
    advice_for,
    confirm_freight,
    first_steps,
    needs_guide,
    new_network,
)
from pfscm_engine.data.edits.months import drop_months, insert_month, label_after, labels_from, rename_months
from pfscm_engine.data.edits.notes import with_notes
from pfscm_engine.data.edits.renames import kept_apart, rename, rename_material
from pfscm_engine.data.edits.rows import Removal, add_row, duplicate_rows, remove_rows
from pfscm_engine.data.edits.site_lanes import (
    COST,
    SiteLane,
    add_lane,
    allowed_ends,
    allowed_starts,
    lanes_of,
    set_lane_cells,
    with_lanes_listed,
)
from pfscm_engine.data.edits.sites import SitePlaces
from pfscm_engine.data.edits.tracking import changed_sheets, first_change, follow_problems
from pfscm_engine.data.filtering import matching
from pfscm_engine.data.in_use import Extras, sheet_help, worded_for
from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.numeric import Floats, adjusted
from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.months import read_months, same_months
from pfscm_engine.data.parsing.names import clean_name, fold, fold_title, totalled_group
from pfscm_engine.data.parsing.numbers import is_dash
from pfscm_engine.data.parsing.units import Quantity, quantity_of, split_unit
from pfscm_engine.data.problems import EditError, Severity, cell_address, unread_parts
from pfscm_engine.data.references import (
    MATERIAL_PLACES,
    NAMING_SHEETS,
    SITE_SHEETS,
    choices,
    declaring_sheet,
    names_in,
    row_noun,
    uses,
)
from pfscm_engine.data.review import reviewed
from pfscm_engine.data.schema import NOTES, Blank, Cell, Column, Number, Sheet, Text
from pfscm_engine.data.sheets import (
    BY_MONTH,
    CLOSED,
    DEFAULT_CURRENCY,
    NO_LIMIT,
    SETTING_BY_NAME,
    SETTINGS,
    SHEETS,
    VARYING,
    varying_column,
)
from pfscm_engine.data.table import Table
from pfscm_engine.examples.paper import CITATION, with_typical_products
from pfscm_engine.excel.windows_files import open_shared

"""Scenarios for the window: their changes, the ready questions, comparisons and sweeps."""

from pfscm_engine.data.edits.notes import with_scenario_notes
from pfscm_engine.data.edits.reverting import reverted
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scenarios.applying import apply_changes, on_scales_of
from pfscm_engine.data.scenarios.change import (
    ADD,
    BASE,
    MONTHS,
    MULTIPLY,
    SET,
    changes_of,
    is_base,
    month_spans,
    scenario_names,
)
from pfscm_engine.data.scenarios.checking import check_scenario, scenario_network, stray_rows
from pfscm_engine.data.scenarios.differences import edits_between, is_planned_from, same_inputs, with_inputs_of
from pfscm_engine.data.scenarios.levers import (
    CAPACITIES,
    DEMANDS,
    LEVERS,
    PRICES,
    Lever,
    lever_of,
    levers_for,
    row_details,
    row_names,
    setting_names,
)
from pfscm_engine.data.scenarios.managing import (
    add_scenario,
    apply_to_base,
    duplicate_scenario,
    name_stray_rows,
    remove_scenario,
    rename_scenario,
    scenario_notes,
    unused_name,
    with_changes,
)
from pfscm_engine.data.scenarios.operations import VALUE
from pfscm_engine.data.scenarios.questions import (
    arrivals,
    lane_closed,
    lane_ends,
    lane_starts,
    late_vessel,
    line_down,
    moved_by,
    recycling_stops,
    site_down,
    sites_with_capacity,
)
from pfscm_engine.data.scenarios.recording import record
from pfscm_engine.data.scenarios.targets import GROWING, Target
from pfscm_engine.data.scenarios.wording import describe, effect_of, present_values, values_at
from pfscm_engine.data.selection import text_of
from pfscm_engine.reports.comparison.difference import HEADLINES, NET_COST, TOTAL_COST, Difference, Figure
from pfscm_engine.reports.comparison.moves import PRODUCTION, SOURCING, STOCK, Moves
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.comparison.reports import (
    BASE_DELIVERIES,
    briefs,
    cost_of_base_deliveries,
    verdict_of,
    verdict_on,
    waterfall,
)
from pfscm_engine.reports.comparison.standing import improves_on, with_plans
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.comparison.verdict import NO_GAIN, net_cost_note, remark_on
from pfscm_engine.saved.results import (
    InputSnapshot,
    PastComparison,
    PastRun,
    PastSweep,
    Results,
    SweepRequest,
    results_path,
)
from pfscm_engine.whatif.comparing import compare_plans
from pfscm_engine.whatif.relieving import with_relief
from pfscm_engine.whatif.sweeping import MOST_POINTS, evenly

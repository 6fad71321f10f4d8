"""Plans for the window: their reports, sentences and maps, and the checks before a run."""

from pfscm_engine.data.phrases import listed
from pfscm_engine.model.arrays import Weights
from pfscm_engine.model.build import build_model
from pfscm_engine.model.explanations import Bottleneck, Cause
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.reports.achievement import (
    SUGGESTED_CEILING,
    ceiling_to_offer,
    cost_shares,
    cost_table,
    uptake_table,
)
from pfscm_engine.reports.capacity import FULL, LIMIT_GROUPS, CapacityUse, capacity_use, limit_name
from pfscm_engine.reports.contents import ReportMakers, line_reports, logistics_reports, margin_reports, service_reports
from pfscm_engine.reports.cost_to_serve import distributor_cost_to_serve, farm_cost_to_serve
from pfscm_engine.reports.geography import LEACHATE, LEG_ORIGINS, LEGS, SITE_KINDS, MapSites, PlanMap
from pfscm_engine.reports.lines import CAMPAIGNS, IDLE, LINE_HOURS, SETUPS, campaigns, line_hours, rows_by_line
from pfscm_engine.reports.logistics import (
    BELOW,
    CONTRACTS,
    IN_TRANSIT,
    LOADS,
    OPTIONAL_SITES,
    SAFETY_STOCK,
    safety_stock,
)
from pfscm_engine.reports.margin import MARGIN, margin_bars, margins
from pfscm_engine.reports.monthly import DELIVERIES, PRODUCTION, STOCK, by_product
from pfscm_engine.reports.proof_tables import (
    DECISIONS_NOTE,
    bottlenecks,
    broken_rules,
    convergence,
    main_bottleneck,
    marginal_costs,
    weighs_agronomy,
    worthiest_limits,
)
from pfscm_engine.reports.replanning.changes import change_sentences
from pfscm_engine.reports.replanning.counted import CountedStock, Stocktake
from pfscm_engine.reports.replanning.replan import follows_a_roll
from pfscm_engine.reports.replanning.rolling import Roll, roll
from pfscm_engine.reports.report import TOTAL, Measure, Report, label_grid
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.service import CUSTOMER, SERVICE, Service
from pfscm_engine.reports.study_report import Bars, Plot
from pfscm_engine.reports.tables import deliveries, inventory, production, purchases, shipments, shortfall
from pfscm_engine.reports.wording import rounded_up
from pfscm_engine.verify.figures import COST_PARTS

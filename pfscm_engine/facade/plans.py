"""Plans for the window: their reports, sentences and maps, and the checks before a run."""

from pfscm_engine.model.arrays import Weights
from pfscm_engine.model.build import build_model
from pfscm_engine.model.explanations import Bottleneck, Cause
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.reports.achievement import SUGGESTED_CEILING, ceiling_to_offer, cost_shares, cost_table, uptake_table
from pfscm_engine.reports.capacity import FULL, LIMIT_GROUPS, CapacityUse, capacity_use, limit_name
from pfscm_engine.reports.cost_to_serve import distributor_cost_to_serve, farm_cost_to_serve
from pfscm_engine.reports.geography import LEACHATE, LEGS, SITE_KINDS, MapSites, PlanMap
from pfscm_engine.reports.monthly import DELIVERIES, PRODUCTION, STOCK, by_product
from pfscm_engine.reports.proof_tables import bottlenecks, broken_rules, convergence, marginal_costs, worthiest_limits
from pfscm_engine.reports.report import TOTAL, Measure, Report, label_grid
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.study_report import Bars, Plot
from pfscm_engine.reports.tables import deliveries, inventory, production, purchases, shipments, shortfall
from pfscm_engine.reports.wording import rounded_up
from pfscm_engine.verify.figures import COST_PARTS

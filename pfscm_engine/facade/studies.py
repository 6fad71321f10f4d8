"""Studies for the window. It loads the worker pool, so import it on first use."""

from pfscm_engine.cores import core_count
from pfscm_engine.studies.catalogue import STUDIES, run_study
from pfscm_engine.studies.running.checkpoint import Checkpoint
from pfscm_engine.studies.running.runner import StudyProgress
from pfscm_engine.studies.running.trial import Trial, TrialKeys
from pfscm_engine.studies.study import Option, Study, StudyResult, Subject
from pfscm_engine.studies.trade_off import KEY, Point, name_of, weights_of

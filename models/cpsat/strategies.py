"""Which of CP-SAT's search strategies run."""

from ortools.sat.python.cp_model_helper import SatParameters

from hfs_opt.core.shop import Shop


def choose_strategies(parameters: SatParameters, shop: Shop, workers: int) -> None:
    parameters.linearization_level = 0

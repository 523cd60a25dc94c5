"""The CP-SAT model of a shop. `docs/cpsat.md` gives it in mathematical notation."""

from hfs_opt.models.cpsat.scope import Scope
from hfs_opt.models.cpsat.size import check_size, estimated_build_seconds
from hfs_opt.models.cpsat.solving import solve_cpsat, solve_scope

__all__ = ["Scope", "check_size", "estimated_build_seconds", "solve_cpsat", "solve_scope"]

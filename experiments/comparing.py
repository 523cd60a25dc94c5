from hfs_opt.experiments.comparison.compare import compare

__all__ = ["compare"]

from hfs_opt.experiments.reproduction.reproduce import reproduce

__all__ = ["reproduce"]

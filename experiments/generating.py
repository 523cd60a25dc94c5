from hfs_opt.experiments.generate import generate

__all__ = ["generate"]

import pandas as pd

from hfs_opt.experiments.design.tables import read_published


def printed(package, name):
    """A published table as a frame."""
    return pd.Series(read_published(f"hfs_opt.experiments.papers.{package}", name)).unstack()

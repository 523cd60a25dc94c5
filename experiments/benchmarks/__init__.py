"""Benchmarks, each run as `python -m hfs_opt.experiments.benchmarks.NAME`."""

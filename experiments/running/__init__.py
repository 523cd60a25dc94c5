"""Runs studies on local processes or a Dask cluster, and keeps every finished run."""

"""Vectors of 32 numbers for kernels: their Numba type, their arithmetic, and lookups."""

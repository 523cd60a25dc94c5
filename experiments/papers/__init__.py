"""A package per paper: its generator, its experiment and its published figures."""

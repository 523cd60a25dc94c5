"""Jungwattanakit et al.: the generator, the experiment and the printed tables."""

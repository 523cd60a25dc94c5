"""Choi, Kim and Lee (2009): the generator, the experiment and the printed tables."""

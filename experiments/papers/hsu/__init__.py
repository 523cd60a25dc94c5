"""Hsu, Kuo, Yang and Chern (2006): nested machine functions."""

"""Chamnanlor and Sethanan: time windows in hard-disk production."""

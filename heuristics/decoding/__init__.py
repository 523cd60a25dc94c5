"""Compiled kernels that turn job orders into schedules."""

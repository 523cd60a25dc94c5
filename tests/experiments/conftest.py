import pytest

from hfs_opt.experiments.running import runner
from hfs_opt.experiments.running.tasks import perform


class InlinePool:
    """Performs each task at once in this process, and remembers the labels of what it ran."""

    slots = 1

    def __init__(self):
        self.ran = []

    def submit(self, task, when_done):
        records = perform(task)
        self.ran += [task.entries[key].label for key in records]
        when_done(lambda: records)

    def close(self):
        pass


@pytest.fixture
def inline(monkeypatch):
    """Spares a test the start of worker processes."""
    pool = InlinePool()
    monkeypatch.setattr(runner, "ProcessPool", lambda slots: pool)
    return pool

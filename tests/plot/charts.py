"""A small schedule with everything that a chart can show."""

from hfs_opt import Instance, Schedule

AWKWARD_NAMES = ["$x^$", "<b>bold</b>&amp;", "</script><script>document.title='run'</script>", 'Crème "brûlée"\x1b']


def full_schedule(names="ABCD", title="plant"):
    """The first two jobs share a batch, the third follows a setup and is late, and the fourth is lost."""
    a, b, c, d = names
    instance = Instance.from_dict(
        {
            "name": title,
            "stages": [
                {"name": "cut", "machines": ["saw 1", "saw 2"], "setup": {"between": 2}},
                {"name": "cure", "machines": [{"name": "oven", "batch": 2}]},
            ],
            "jobs": [
                {"name": a, "family": "x", "due": 30, "times": {"cut": 10, "cure": 20}},
                {"name": b, "family": "x", "times": {"cut": 10, "cure": 15}},
                {"name": c, "family": "y", "due": 35, "times": {"cut": 18, "cure": 10}},
                {"name": d, "family": "x", "times": {"cut": 10, "cure": 10}},
            ],
            "windows": [{"from": "cut", "to": "cure", "until": "start", "limit": 5}],
        }
    )
    operations = [
        (a, "cut", "saw 1", 0, 10),
        (b, "cut", "saw 2", 0, 10),
        (c, "cut", "saw 1", 12, 30),
        (d, "cut", "saw 2", 10, 20),
        (a, "cure", "oven", 10, 30),
        (b, "cure", "oven", 10, 30),
        (c, "cure", "oven", 30, 40),
        (d, "cure", "oven", 40, 50),
    ]
    return Schedule(operations, instance=instance)

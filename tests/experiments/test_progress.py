from datetime import timedelta

from hfs_opt.experiments.running.progress import Pace


def test_a_slow_start_does_not_count_in_the_time_left():
    pace = Pace(total=100)
    assert pace.advance(10, now=60) is None
    assert pace.advance(10, now=62) == timedelta(seconds=16)

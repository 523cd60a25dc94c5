import random
from itertools import permutations

import pytest

from hfs_opt.plot.short_names import common_prefix, short_names

ORDERS = [f"PO-2026-{1000 + at}" for at in range(200)]


@pytest.mark.parametrize(
    ("names", "prefix"),
    [
        (ORDERS, "PO-2026-"),
        ([*ORDERS, "rush"], "PO-2026-"),
        ([*ORDERS, "1039"], "PO-"),
        (["4500012345", "4500012399"], "450001"),
        (["Order7", "Order12"], "Order"),
        (["J1", "J2"], ""),
        (["brioche", "bread"], ""),
        (["PO-2026-1"], ""),
    ],
)
def test_the_prefix_that_labels_leave_out(names, prefix):
    assert common_prefix(names) == prefix


def test_a_short_form_keeps_what_tells_names_apart():
    labels = short_names(["north-bay-frame", "south-bay-frame", "north-bay-hinge"], "")
    assert labels["south-bay-frame"][-1] == "sout…"
    assert labels["north-bay-hinge"][-1] == "no…ge"


@pytest.mark.parametrize("seed", range(20))
def test_no_label_can_be_read_as_another_job(seed):
    draw = random.Random(seed)
    names = {"PO-" + "".join(draw.choices("a1-", [6, 2, 1], k=draw.randint(1, 14))) for _ in range(30)}
    labels = short_names(names, common_prefix(names))
    assert any(len(forms) > 1 for forms in labels.values())
    for (whole, *shortened), (other, *_) in permutations(labels.values(), 2):
        assert whole != other
        for head, tail in (form.split("…") for form in shortened):
            assert not (other.startswith(head) and other[len(head) :].endswith(tail))

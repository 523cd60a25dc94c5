import importlib
import pickle
import sys
import threading
from functools import partial

import pytest

from hfs_opt import InputError
from hfs_opt.experiments.running.functions import label_methods, pack

SOURCE = """
FACTOR = 2
def helper(x):
    return FACTOR * x
def method(x, offset=0):
    return helper(x) + offset
"""


def notebook_function(source):
    cell = {"__name__": "__main__"}
    exec(source, cell)
    return cell["method"]


@pytest.fixture
def own_module(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    path = tmp_path / "my_rules.py"
    path.write_text(SOURCE)
    yield path
    sys.modules.pop("my_rules", None)


@pytest.mark.parametrize(
    ("old", "new"), [("FACTOR = 2", "FACTOR = 3"), ("FACTOR * x", "FACTOR + x"), ("=0", "=1"), ("+ offset", "- offset")]
)
def test_any_change_that_a_function_can_see_changes_its_fingerprint(old, new):
    first, again, changed = (pack(notebook_function(s)).fingerprint for s in (SOURCE, SOURCE, SOURCE.replace(old, new)))
    assert first == again != changed


def test_closures_and_partials_count_with_their_values():
    def scaled(factor):
        return lambda x: factor * x

    functions = [scaled(1), scaled(2), partial(scaled, 1), partial(scaled, 2)]
    assert len({pack(function).fingerprint for function in functions}) == 4


def test_a_users_module_travels_as_it_is_in_memory(own_module):
    module = importlib.import_module("my_rules")
    before = pack(module.method)
    module.FACTOR = 5
    after = pack(module.method)
    del sys.modules["my_rules"]
    own_module.unlink()
    assert before.fingerprint != after.fingerprint
    assert [pickle.loads(packed.pickled)(1) for packed in (before, after)] == [2, 5]


def test_a_module_imported_inside_the_function_counts(own_module):
    method = notebook_function("def method(x):\n    import my_rules\n    return my_rules.method(x)")
    before = pack(method).fingerprint
    assert pack(method).fingerprint == before
    own_module.write_text(SOURCE.replace("2", "3"))
    assert pack(method).fingerprint != before


def test_a_function_that_travels_only_by_name_never_matches_a_stored_run(own_module):
    own_module.write_text("import threading\nLOCK = threading.Lock()\ndef method(x):\n    return LOCK")
    method = importlib.import_module("my_rules").method
    assert pack(method).fingerprint != pack(method).fingerprint


def test_a_function_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="lambda cannot be sent to a worker"):
        pack(lambda instance: lock)


def test_labels():
    assert list(label_methods([lambda x: 1, lambda x: 2, partial(sorted), "cpsat"])) == [
        "lambda",
        "lambda 2",
        "sorted",
        "cpsat",
    ]
    assert list(label_methods("cpsat, milp")) == ["cpsat", "milp"]
    with pytest.raises(InputError, match="'cpsat' is listed twice"):
        label_methods("cpsat,cpsat")

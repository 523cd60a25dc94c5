import importlib
import pickle
import sys
import threading
from functools import partial

import pytest

from hfs_opt import InputError
from hfs_opt.experiments.running.packing import pack
from hfs_opt.experiments.running.user_functions import label_methods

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


def test_a_function_in_a_file_is_labelled_by_its_name_and_read_afresh(own_module):
    file = own_module.with_name("random.py")
    file.write_text("import random\nfrom my_rules import helper\ndef mine(x):\n    return helper(x) + 1")
    first, again = (label_methods(f"{file}:mine,cpsat") for _ in range(2))
    file.write_text(file.read_text().replace("+ 1", "+ 2"))
    changed = label_methods(f"{file}:mine")["mine"]
    assert list(first) == ["mine", "cpsat"] and first["mine"].fingerprint == again["mine"].fingerprint
    assert [pickle.loads(packed.pickled)(1) for packed in (first["mine"], changed)] == [3, 4]


@pytest.mark.parametrize(
    ("source", "method", "complaint"),
    [
        (SOURCE, "my_rules.py:metod", "the nearest known one is 'method'"),
        (SOURCE, "my_rules.py", "names no function"),
        (SOURCE, "absent.py:method", "absent.py: cannot be read"),
        ("def method(:", "my_rules.py:method", r"SyntaxError.*my_rules.py, line 1"),
        ("x = 1\ny = x / 0", "my_rules.py:method", r"ZeroDivisionError.*my_rules.py line 2: `y = x / 0`"),
    ],
)
def test_mistakes_in_a_file_of_methods(own_module, monkeypatch, source, method, complaint):
    monkeypatch.chdir(own_module.parent)
    own_module.write_text(source)
    with pytest.raises(InputError, match=complaint):
        label_methods(method)

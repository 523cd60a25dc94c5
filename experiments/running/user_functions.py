"""A user's own functions as methods: how they are loaded, how they reach a worker, and how a change is noticed."""

import dis
import hashlib
import importlib.util
import io
import linecache
import secrets
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

import cloudpickle

from hfs_opt.core.errors import InputError, unknown
from hfs_opt.experiments.design.studies import PackedFunction, Places
from hfs_opt.io.files import read_text

GivenMethod = str | Callable[..., Any]
GivenMethods = GivenMethod | Sequence[GivenMethod] | Mapping[str, GivenMethod]

_SITE_FOLDERS = (*site.getsitepackages(), site.getusersitepackages())
_LIBRARY_FOLDERS = (*_SITE_FOLDERS, sysconfig.get_path("stdlib"))


def label_methods(methods: GivenMethods) -> dict[str, str | PackedFunction]:
    """By label: our methods by name, once they are known to exist, and functions packed, also `mine.py:function`."""
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",") if name.strip()]
    elif callable(methods):
        methods = [methods]
    if isinstance(methods, Mapping):
        return {str(label): _checked(method) for label, method in methods.items()}
    if not isinstance(methods, Sequence):
        raise InputError(f"methods: must be a list of names and functions, not a {type(methods).__name__}")
    labelled: dict[str, str | PackedFunction] = {}
    for at, method in enumerate(methods):
        if method in methods[:at]:
            raise InputError(f"methods: {_name(method)!r} is listed twice")
        label = _name(method)
        labelled[f"{label} {at + 1}" if label in labelled else label] = _checked(method)
    return labelled


def _name(method: object) -> str:
    if isinstance(method, str):
        return method.rpartition(".py:")[2]
    named = getattr(method, "func", method)
    return str(getattr(named, "__name__", type(named).__name__)).strip("<>")


def _checked(method: object) -> str | PackedFunction:
    if isinstance(method, str) and (".py:" in method or method.endswith(".py")):
        return pack(_function_in_file(method))
    if isinstance(method, str):
        from hfs_opt.solving.methods import find_method

        return find_method(method).name
    if not callable(method):
        raise InputError(f"methods: each must be a method's name or a function, not {method!r}")
    return pack(method)


def _function_in_file(method: str) -> Callable[..., Any]:
    """`mine.py:function`"""
    stem, _, name = method.rpartition(".py")
    file, name = Path(f"{stem}.py"), name.removeprefix(":")
    if not name:
        raise InputError(f"methods: {method!r} names no function; write {file}:FUNCTION")
    functions = {key: value for key, value in vars(_run_file(file)).items() if callable(value)}
    if name not in functions:
        raise InputError(f"{file}: {unknown('function', name, functions)}")
    function: Callable[..., Any] = functions[name]
    return function


def _run_file(file: Path) -> ModuleType:
    """As an import would, but afresh each time. The modules beside the file can be imported, also by the workers."""
    source, path = read_text(file), file.resolve()
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    # A name of its own, since the file may be called random.py. Dataclasses look their module up by it.
    module = sys.modules[f"_methods_in_{path.stem}"] = ModuleType(f"_methods_in_{path.stem}")
    module.__file__ = str(path)
    linecache.checkcache(str(path))
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as failure:
        raise InputError(f"{file}: cannot be loaded: {describe_crash(failure, {})}") from None
    return module


def describe_crash(failure: BaseException, places: Places) -> str:
    """The exception, and the last line of the user's own code that led to it."""
    text = str(failure) if isinstance(failure, InputError) else f"{type(failure).__name__}: {failure}"
    own = [(frame.f_code, line) for frame, line in traceback.walk_tb(failure.__traceback__) if _is_users_frame(frame)]
    if not own:
        return text
    code, line = own[-1]
    return f"{text} ({places.get((code.co_qualname, line)) or _place(code, line)})"


def _place(code: CodeType, line: int) -> str:
    source = linecache.getline(code.co_filename, line).strip()
    return f"{code.co_filename} line {line}" + (f": `{source}`" if source else "")


def _is_users_frame(frame: FrameType) -> bool:
    is_ours = str(frame.f_globals.get("__name__")).partition(".")[0] == "hfs_opt"
    return not is_ours and not frame.f_code.co_filename.startswith((*_LIBRARY_FOLDERS, "<frozen"))


def pack(function: Callable[..., Any]) -> PackedFunction:
    """The function with all the user's code and data that it refers to, so that their hash can stand for it."""
    with suppress(Exception), _own_modules_by_value():
        file = io.BytesIO()
        pickler = _CodeWatcher(file)
        pickler.dump(function)
        digest = hashlib.sha256(file.getvalue() + pickler.imported_source + _installed_releases())
        return PackedFunction(file.getvalue(), digest.hexdigest()[:32], pickler.places)
    try:
        # The worker imports it by name. What it will find there is unknown, so no stored run may stand for it.
        return PackedFunction(cloudpickle.dumps(function), secrets.token_hex(16), {})
    except Exception as failure:
        raise InputError(
            f"methods: {_name(function)} cannot be sent to a worker process ({failure}); "
            "create that object inside the function"
        ) from None


class _CodeWatcher(cloudpickle.Pickler):  # type: ignore[misc]
    """Collects what pickling drops: the user's modules that a function's body imports, and the code's own source."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.imported_source = b""
        self.places: dict[tuple[str, int], str] = {}

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):
            self.places |= {(obj.co_qualname, line): _place(obj, line) for _, _, line in obj.co_lines() if line}
            for instruction in dis.get_instructions(obj):
                if instruction.opname == "IMPORT_NAME":
                    self.imported_source += _own_source(instruction.argval.partition(".")[0])
        return super().reducer_override(obj)


def _own_source(name: str) -> bytes:
    spec = importlib.util.find_spec(name)
    if spec is None or not spec.has_location or not _is_own(name, spec.origin):
        return b""
    origin = Path(str(spec.origin))
    files = sorted(origin.parent.rglob("*.py")) if spec.submodule_search_locations else [origin]
    return b"".join(file.read_bytes() for file in files)


def _is_own(name: str, file: object) -> bool:
    is_source = isinstance(file, str) and file.endswith(".py") and not file.startswith(_LIBRARY_FOLDERS)
    return is_source and name.partition(".")[0] not in ("hfs_opt", "__main__", "__mp_main__")


@contextmanager
def _own_modules_by_value() -> Iterator[None]:
    registered = cloudpickle.list_registry_pickle_by_value()
    own = [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and module.__name__ == name
        and name not in registered
        and _is_own(name, vars(module).get("__file__"))
    ]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _installed_releases() -> bytes:
    """Libraries travel by name, so their versions count."""
    return " ".join(sorted(path.name for each in _SITE_FOLDERS for path in Path(each).glob("*.dist-info"))).encode()

"""Where in a user's code an exception arose."""

import linecache
import site
import sysconfig
import traceback
from types import CodeType, FrameType

from hfs_opt.core.errors import InputError
from hfs_opt.experiments.design.studies import Places

SITE_FOLDERS = (*site.getsitepackages(), site.getusersitepackages())
LIBRARY_FOLDERS = (*SITE_FOLDERS, sysconfig.get_path("stdlib"))


def describe_crash(failure: BaseException, places: Places) -> str:
    """The exception, and the last line of the user's own code that led to it."""
    text = str(failure) if isinstance(failure, InputError) else f"{type(failure).__name__}: {failure}"
    own = [(frame.f_code, line) for frame, line in traceback.walk_tb(failure.__traceback__) if _is_users_frame(frame)]
    if not own:
        return text
    code, line = own[-1]
    return f"{text} ({places.get((code.co_qualname, line)) or place_of(code, line)})"


def place_of(code: CodeType, line: int) -> str:
    source = linecache.getline(code.co_filename, line).strip()
    return f"{code.co_filename} line {line}" + (f": `{source}`" if source else "")


def _is_users_frame(frame: FrameType) -> bool:
    is_ours = str(frame.f_globals.get("__name__")).partition(".")[0] == "hfs_opt"
    return not is_ours and not frame.f_code.co_filename.startswith((*LIBRARY_FOLDERS, "<frozen"))

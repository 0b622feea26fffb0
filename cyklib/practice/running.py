"""Running a student's function. Work is counted in lines, so a busy machine changes no mark."""

import builtins
import io
import sys
import threading
import traceback
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from types import FrameType
from typing import Any, NamedTuple
from unittest.mock import patch

MAX_LINES = 400_000
MAX_BYTES = 50_000_000
LIBRARIES = ("cyklib", "nltk.parse", "nltk.grammar", "pyformlang", "lark")
ALLOWED = ("cyklib.tree", "cyklib.rules", __name__)


class Run(NamedTuple):
    value: Any = None
    error: BaseException | None = None
    overran: bool = False
    borrowed: str = ""  # the library that did the work


class _Stop(BaseException):
    """Raising it switches tracing off. If a bare `except:` swallows it, it switches it on again."""

    def __init__(self, meter: "_Meter") -> None:
        self.meter = meter

    def __del__(self) -> None:
        if self.meter.running:
            frame: FrameType | None = sys._getframe(1)
            while frame and frame.f_code is not _call.__code__:
                frame.f_trace, frame = self.meter, frame.f_back
            sys.settrace(self.meter)


class _Meter:
    def __init__(self, watch: Callable[[FrameType], None] | None) -> None:
        self.watch, self.lines, self.running = watch, 0, True
        self.overran, self.borrowed = False, ""
        self.most_bytes = tracemalloc.get_traced_memory()[0] + MAX_BYTES

    def __call__(self, frame: FrameType, event: str, _: Any) -> "_Meter | None":
        if event == "call":
            module = str(frame.f_globals.get("__name__"))
            if module == __name__ or not self.running:
                return None
            if module.startswith(LIBRARIES) and module not in ALLOWED:
                self.borrowed = module.split(".")[0]
                raise _Stop(self)
        elif event == "line":
            self.lines += 1
            if self.lines > MAX_LINES or tracemalloc.get_traced_memory()[0] > self.most_bytes:
                self.overran = True
                raise _Stop(self)
            if self.watch:
                self.watch(frame)
        return self


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("the check cannot type: use the function's arguments instead of input()")


def run(
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    watch: Callable[[FrameType], None] | None = None,
) -> Run:
    """Call the function, with what it prints thrown away. `watch` sees every line."""
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(_Discard()))
        stack.enter_context(redirect_stderr(_Discard()))
        stack.enter_context(patch.object(builtins, "input", _no_input))
        if not tracemalloc.is_tracing():
            tracemalloc.start()
            stack.callback(tracemalloc.stop)
        stack.callback(threading.settrace, threading.gettrace())
        return _call(function, arguments, _Meter(watch))


def _call(function: Callable[..., Any], arguments: tuple[Any, ...], meter: _Meter) -> Run:
    before, value = sys.gettrace(), None
    error: BaseException | None = None
    threading.settrace(meter)
    sys.settrace(meter)
    try:
        value = function(*arguments)
        if isinstance(value, Iterator):
            value = [item for item, _ in zip(value, range(MAX_LINES), strict=False)]
        if sys.gettrace() is not meter and not (meter.overran or meter.borrowed):
            error = RuntimeError("the function switched off the check's count of its work")
    except (Exception, SystemExit, _Stop) as raised:
        meter.running, error = False, raised
    finally:
        meter.running = False
        sys.settrace(before)
    return Run(value, error, meter.overran or isinstance(error, RecursionError), meter.borrowed)


def describe(error: BaseException) -> str:
    """The error, and the student's line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename and frame.line]
    where = f" at the line\n    {own[-1].line}" if own else ""
    return f"{type(error).__name__}: {str(error)[:200]}{where}"

"""Keeps compiled loops on disk, where other accounts and other processors can use them.

This stands in for numba's cache, on the functions given to `keep` and no others. numba's own ignores a
folder that it cannot write to, serves only the processor that filled it, and misses an edit to a function
that is called from another file.
"""

import contextlib
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
import uuid
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from numba.extending import is_jitted
from platformdirs import user_cache_path

from siteviz.kernels import lanes
from siteviz.kernels.compiler import Kernel


class Processor(NamedTuple):
    """What LLVM compiles for, written as in NUMBA_CPU_NAME and NUMBA_CPU_FEATURES."""

    name: str
    features: str

    @property
    def portable(self) -> "Processor":
        """The faster of the two portable targets, unless this processor lacks one of its instructions."""
        return AVX2 if set(AVX2.features.split(",")) <= set(self.features.split(",")) else GENERIC


GENERIC = Processor("generic", "")  # any processor of this architecture
AVX2 = Processor(  # level 3 of the x86-64 psABI, with all the instructions that it adds to level 1
    "x86-64-v3",
    "+avx,+avx2,+bmi,+bmi2,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2,+ssse3,+xsave",
)


def keep(dispatcher: Any) -> Any:
    """Give a numba function this cache."""
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves it a plain function
        dispatcher._cache = Store(dispatcher.py_func, dispatcher.targetoptions)
    return dispatcher


@cache
def keep_package(package: str) -> None:
    """Give this cache to the numba functions of another package, which must already be imported."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == package:
            for value in list(vars(module).values()):
                keep(value)


def folders(source: Path) -> list[Path]:
    """Where a source file's machine code is looked for. It is saved in the first that can be written to."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    own = user_cache_path("siteviz", appauthor=False) / "compiled"
    return [*([Path(chosen, "siteviz")] if chosen else []), source.parent / "__pycache__", own]


def writable_folder(source: Path) -> Path | None:
    """The one of `folders` in which this account saves."""
    for folder in folders(source):
        with contextlib.suppress(OSError):
            if not folder.is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                if folder.parent == source.parent:
                    shutil.copymode(source.parent, folder)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


class Store(caching.NullCache):  # type: ignore[misc]
    """One function's machine code: a file for each set of argument types and each processor.

    A file's name says all that went into it, so there is no index for two processes to fight over.
    """

    warming = False  # the warm-up sets this, and then accepts only the very file that it would write

    def __init__(self, function: FunctionType, options: dict[str, Any]) -> None:
        self.function, self.options = function, options
        self.source = Path(function.__code__.co_filename)
        self.name = f"{function.__module__}.{function.__name__}"

    @cached_property
    def version(self) -> str:
        """Changes with the function, with whatever it calls, and with the constants that they read."""
        functions = with_callees(self.function)
        used = [(each.__code__, each.__defaults__, list(_outside_values(each))) for each in functions]
        return _digest(used, sorted(self.options.items()))

    def file_name(self, signature: Any, triple: str, processor: Processor) -> str:
        """The name under which machine code for these argument types and this processor is kept."""
        tools = sys.implementation.cache_tag, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        return f"{self.name}-{self.version}-{_digest(signature, triple, processor, tools)}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Code made for this very processor, or else portable code that it can run, or else None."""
        triple, *described = context.codegen().magic_tuple()
        processors, places = [Processor(*described)], folders(self.source)
        if not self.warming:
            processors.append(processors[0].portable)
        elif home := writable_folder(self.source):
            places = places[: places.index(home) + 1]
        for name in (self.file_name(signature, triple, processor) for processor in processors):
            for folder in places:
                try:
                    saved = (folder / name).read_bytes()
                except OSError:
                    continue
                if hashlib.sha256(saved[32:]).digest() == saved[:32]:  # damaged machine code would crash
                    # Running needs only numba's runtime, not the rest of the compiler that its cache loads.
                    rtsys.initialize(context)
                    return compiler.CompileResult._rebuild(context, *pickle.loads(saved[32:]))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Save new machine code. Having nowhere to put it only costs the next process time."""
        folder = writable_folder(self.source)
        if folder is None or result.library.has_dynamic_globals:  # addresses are no use to another process
            return
        triple, *described = result.codegen.magic_tuple()
        path = folder / self.file_name(signature, triple, Processor(*described))
        content = serialize.dumps(result._reduce())
        draft = folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            if folder.parent == self.source.parent:  # and not a folder that other installations share
                shutil.copymode(self.source, draft)  # whoever may read the source may read this
                for other in folder.glob(f"{self.name}-*.nbc"):
                    if self.version not in other.name:
                        other.unlink(missing_ok=True)
            draft.replace(path)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()
            if self.warming:
                raise


def with_callees(function: FunctionType) -> list[FunctionType]:
    """A function, then every compiled function that it calls, directly or through others."""
    found = [function]
    for caller in found:
        for value in _outside_values(caller):
            if (isinstance(value, Kernel) or is_jitted(value)) and value.py_func not in found:
                found.append(value.py_func)
    return found


def _outside_values(function: FunctionType) -> Iterator[Any]:
    """What a function reads from its module, from others of its package, and from an enclosing function."""
    codes, spaces = [function.__code__], [function.__globals__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    names = sorted({name for code in codes for name in code.co_names})
    package = function.__module__.partition(".")[0]
    for space in spaces:
        for value in (space[name] for name in names if name in space):
            if not isinstance(value, ModuleType):
                yield value
            elif value.__name__.partition(".")[0] == package and all(vars(value) is not s for s in spaces):
                spaces.append(vars(value))
    yield from (cell.cell_contents for cell in function.__closure__ or ())


def _digest(*values: Any) -> str:
    return hashlib.sha256(repr(_described(values)).encode()).hexdigest()[:16]


def _described(value: Any) -> Any:
    """A value in a form whose `repr` is complete, and the same in every process."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, _described(value.co_consts)
    if isinstance(value, numba.types.BaseTuple):  # the name of a named tuple's type leaves out its fields
        return str(value), getattr(value, "fields", ()), _described(value.types)
    if isinstance(value, tuple | list):
        return [_described(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, numba.types.Type):
        return str(value)
    if isinstance(value, lanes.Instruction):
        return value.py_func.__name__, lanes.LANES, _described(lanes.intrinsics.__wrapped__.__code__)
    if callable(value):
        return getattr(value, "__name__", type(value).__name__), getattr(value, "_fields", ())
    return value

"""Keeps compiled loops on disk, where other accounts and other processors can use them.

numba's documented cache cannot serve a hub or Binder. It ignores a folder that it cannot write to, so each
account on a hub would compile for itself, and it serves only the processor that filled it. This cache also
brings a new process to its first result in 0.35 s, where numba's takes 0.6 s.

It uses numba's private interface. Whatever fails here, `compiler` goes on with the documented cache.
"""

import contextlib
import hashlib
import pickle
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.codegen import CPUCodegen
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.extending import is_jitted

from siteviz.errors import InputError
from siteviz.kernels.cache_folders import folders, writable_folder

# Looked up now, so that a rename is found before anything has been compiled for this cache.
_reduce, _rebuild, _target = CompileResult._reduce, CompileResult._rebuild, CPUCodegen.magic_tuple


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


def portable_targets() -> list[Processor]:
    """The portable targets that this computer can run."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    return list(dict.fromkeys([Processor("", features).portable, GENERIC]))


def keep(dispatcher: Any) -> None:
    """Give a numba function this cache."""
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves it a plain function
        if not hasattr(dispatcher, "_cache"):
            raise AttributeError("A numba function no longer has a _cache.")
        dispatcher._cache = Store(dispatcher.py_func)


def keep_package(package: str) -> Iterator[Callable[[], None]]:
    """Give this cache to the numba functions of an imported package. Yields what undoes each."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == package:
            for value in list(vars(module).values()):
                if is_jitted(value) and not isinstance(value._cache, Store):
                    yield partial(setattr, value, "_cache", value._cache)
                    keep(value)


class Store(NullCache):  # type: ignore[misc]
    """One function's machine code: a file for each set of argument types and each processor.

    A file's name says all that went into it, so there is no index for two processes to fight over.
    """

    warming = False  # the warm-up sets this, and then accepts only the very file that it would write

    def __init__(self, function: Callable[..., Any]) -> None:
        self.source = Path(function.__code__.co_filename)
        self.name = f"{function.__module__}.{function.__name__}"
        self.version = _version(self.source.parent)

    def file_name(self, signature: Any, triple: str, processor: Processor) -> str:
        """The name under which machine code for these argument types and this processor is kept."""
        tools = sys.implementation.cache_tag, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        return f"{self.name}-{self.version}-{_digest(str(signature), triple, processor, tools)}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Code made for this very processor, or else portable code that it can run, or else None."""
        triple, *described = _target(context.codegen())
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
                    return _rebuild(context, *pickle.loads(saved[32:]))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Save new machine code. Having nowhere to put it only costs the next process time."""
        folder = writable_folder(self.source)
        if folder is None or result.library.has_dynamic_globals:  # addresses are no use to another process
            return
        triple, *described = _target(result.codegen)
        path = folder / self.file_name(signature, triple, Processor(*described))
        content = dumps(_reduce(result))
        draft = folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            if folder.parent == self.source.parent:  # and not a folder that other installations share
                shutil.copymode(self.source, draft)  # whoever may read the source may read this
                for other in folder.glob(f"{self.name}-*.nbc"):
                    if self.version not in other.name:
                        other.unlink(missing_ok=True)
            draft.replace(path)
        except OSError as error:
            with contextlib.suppress(OSError):
                draft.unlink()
            if self.warming:
                raise InputError(f"Cannot write {path}: {error.strerror}.") from None


@cache
def _version(folder: Path) -> str:
    """Changes with any source file in the folder, since a kernel's machine code includes what it calls."""
    return _digest(*(path.read_bytes() for path in sorted(folder.glob("*.py"))))


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]

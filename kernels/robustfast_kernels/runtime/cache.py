"""Keeping compiled kernels on disk, in such a way that the cache can never stop a run.

numba's own cache falls short in three ways. It misses edits to a kernel's callees, it raises on a
damaged file or a failed write, and it does not read a folder that it cannot write to.
"""

import contextlib
import hashlib
import pickle
import re
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from numba.core import caching, config, serialize

_ROOT = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from robustfast_kernels\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def cache_on_disk(kernel: Any) -> None:
    """Give a compiled function a cache, if its source is a file."""
    source = Path(kernel.py_func.__code__.co_filename)
    if source.is_file():
        kernel._cache = _Cache(kernel.py_func, source)  # noqa: SLF001


def source_stamp(source: Path) -> str:
    """A hash of this source and of all that it imports, which is all that its kernels can call."""
    reached, waiting = {source}, [source]
    while waiting:
        new = _read(waiting.pop())[1] - reached
        reached |= new
        waiting += new
    return hashlib.sha256(b"".join(sorted(_read(path)[0] for path in reached))).hexdigest()


@cache
def _read(source: Path) -> tuple[bytes, set[Path]]:
    """A source's hash, and the other sources that it imports."""
    text, imported = source.read_text("utf-8"), set()
    for module, names in _IMPORT.findall(text):
        home = _ROOT.joinpath(*module.split("."))
        members = [home / name for name in re.findall(r"\w+", names)] if home.is_dir() else [home]
        imported |= {member.with_suffix(".py") for member in members}
    return hashlib.sha256(text.encode()).digest(), set(filter(Path.is_file, imported))


class _AnyFolder(caching.InTreeCacheLocator):  # type: ignore[misc]
    def ensure_cache_path(self) -> None:
        """Which folders can be written to is for `_Folders` to find out."""


class _Results(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_AnyFolder,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Results

    def __init__(self, function: Any, source: Path) -> None:
        super().__init__(function)
        # numba's key leaves out whether indices are checked, so those kernels get other files.
        name = self._impl.filename_base + ("-checked" if config.BOUNDSCHECK else "")
        self._cache_file = _Folders(function, source, name)


class _Folders:
    """Loads a kernel from the first folder that has it, and saves to the first that takes it."""

    def __init__(self, function: Any, source: Path, name: str) -> None:
        self._function, self._source, self._name = function, source, name
        self._stamp = source_stamp(source)

    @cached_property
    def _paths(self) -> list[str]:
        first = caching.UserProvidedCacheLocator if config.CACHE_DIR else caching.InTreeCacheLocator
        places = first, caching.UserWideCacheLocator
        return [place(self._function, str(self._source)).get_cache_path() for place in places]

    def _index(self, path: str) -> Any:
        return caching.IndexDataCacheFile(path, self._name, self._stamp)

    def load(self, key: Any) -> Any:
        for path in self._paths:
            with contextlib.suppress(Exception):  # a damaged pickle can raise anything
                # An index is written before its data, so it may point at another kernel's.
                saved_key, seal, data = self._index(path).load(key)
                if saved_key == key and seal == self._seal(data):
                    return pickle.loads(data)
        return None

    def save(self, key: Any, compiled: Any) -> None:
        data = serialize.dumps(compiled)
        for path in self._paths:
            with contextlib.suppress(OSError):
                Path(path).mkdir(parents=True, exist_ok=True)
                index = self._index(path)
                try:
                    index.load(key)
                except Exception:
                    index.flush()
                index.save(key, (key, self._seal(data), data))
                return

    def flush(self) -> None:
        for path in self._paths:
            with contextlib.suppress(OSError):
                self._index(path).flush()

    def _seal(self, data: bytes) -> bytes:
        return hashlib.sha256(self._stamp.encode() + data).digest()

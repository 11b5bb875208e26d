"""Numba's cache on disk, made to survive damage, and to say when it has to compile."""

import hashlib
import logging
import pickle
import re
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache

_announced: set[str] = set()


class _Files(IndexDataCacheFile):
    """Damaged machine code can unpickle and then crash, so it is stored with its key and a checksum."""

    def _load_index(self) -> Any:
        try:
            pattern = re.escape(self._data_name_pattern).replace(re.escape("{number:d}"), "[0-9]+")
            return {key: name for key, name in super()._load_index().items() if re.fullmatch(pattern, name)}
        except Exception:  # unpickling damaged bytes can raise anything
            return {}

    def save(self, key: Any, data: Any) -> None:
        code = self._dump((key, data))
        super().save(key, (hashlib.sha256(code).digest(), code))

    def load(self, key: Any) -> Any:
        with suppress(Exception):
            checksum, code = super().load(key)
            if hashlib.sha256(code).digest() == checksum:
                stored, data = pickle.loads(code)
                return data if stored == key else None
        return None


def announce(function: Any) -> None:
    """Say, once for each engine, why its first use is slow."""
    folders = function.__module__.split(".")[:-1]
    engine = "design" if "design" in folders else folders[-1].replace("_", "-")
    if engine not in _announced:
        _announced.add(engine)
        logging.getLogger("spectaq").warning("compiling the %s engine for its first use; this takes a while", engine)


class Cache(FunctionCache):
    """What cannot be read is compiled again, and what cannot be written is not kept."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (compiled := super().load_overload(signature, context)) is None:
            announce(self._py_func)
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class NoCache(NullCache):
    """For an install where nowhere is writable."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> None:
        announce(self._function)

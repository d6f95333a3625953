"""The checkpoint of a new ranking: a line of JSON for each crystal that is done."""

import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ._results import Packing

FORMAT, VERSION = "etr-rerank", 1


class Outcome(NamedTuple):
    """The energy is in kJ/mol for each atom. There is a geometry only if it was relaxed."""

    energy: float = 0.0
    converged: bool = False
    cell: list[list[float]] | None = None
    positions: list[list[float]] | None = None
    failure: str = ""


def key_of(crystal: Packing) -> str:
    """The same once it has been through a result file, which may move a molecule by a cell."""
    lattice = crystal.lattice
    fractions = crystal.positions[:, : len(lattice)] @ np.linalg.inv(lattice)
    numbers = np.concatenate([lattice.ravel(), np.cos(2 * np.pi * fractions.ravel() + 1)])
    words = f"{crystal.numbers.tolist()} {np.rint(1e4 * numbers + 0.123).astype(int).tolist()}"
    return hashlib.sha256(words.encode()).hexdigest()[:24]


class Journal:
    """With no path, it saves nothing. Failures are tried again once a ranking has finished."""

    def __init__(self, path: str | None, method: str) -> None:
        self._saved: dict[str, Outcome] = {}
        self._file = None
        if path is None:
            return
        heading = {"format": FORMAT, "version": VERSION, "method": method}
        content = Path(path).read_bytes() if os.path.exists(path) else b""
        # A kill may have cut the last line short.
        whole = content[: content.rfind(b"\n") + 1]
        if whole or not json.dumps(heading).encode().startswith(content):
            self._read(path, whole, method)
        self._file = open(path, "ab")  # noqa: SIM115 (close() does)
        self._file.truncate(len(whole))
        if not whole:
            self._write(heading)

    def _read(self, path: str, content: bytes, method: str) -> None:
        try:
            heading, *lines = map(json.loads, filter(bytes.strip, content.splitlines()))
            if heading["format"] != FORMAT:
                raise KeyError(FORMAT)
            saved = heading["version"], heading["method"]
            for line in lines if saved[0] == VERSION else []:
                if line.get("finished"):
                    self._saved = {key: own for key, own in self._saved.items() if not own.failure}
                else:
                    self._saved[line.pop("key")] = Outcome(**{k: line[k] for k in Outcome._fields})
        except (ValueError, LookupError, TypeError, AttributeError):
            raise ValueError(f"{path}: this is no checkpoint of rerank, or it is damaged") from None
        if saved[0] != VERSION:
            raise ValueError(f"{path}: its format is version {saved[0]}, but this etr reads 1")
        if saved[1] != method:
            raise ValueError(f"{path}: it was saved for '{saved[1]}', not for '{method}'")

    def _write(self, line: dict[str, object]) -> None:
        if self._file:
            self._file.write(json.dumps(line).encode() + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())

    def outcome_of(self, crystal: Packing) -> Outcome | None:
        return self._saved.get(key_of(crystal))

    def add(self, crystal: Packing, outcome: Outcome) -> Outcome:
        self._write({"key": key_of(crystal), **outcome._asdict()})
        return outcome

    def finish(self) -> None:
        self._write({"finished": True})

    def close(self) -> None:
        if self._file:
            self._file.close()

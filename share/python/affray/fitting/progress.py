"""What a fit has worked out so far. The search is deterministic, so a killed one takes the same path through it."""
import hashlib
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..files import Array, replacing
from ..manifest import MODEL_FOLDER_PREFIX
from .objective import Objective, Results


def fingerprint(objective: Objective, first: Results) -> str:
    """Of all that decides the residuals."""
    described = [(result.manifest, result.input_digests) for result in first.values()]
    observed = [array.tobytes() for each, _ in objective.points for array in (each.place, each.value, each.error)]
    settings = repr([described, objective.parameters, objective.sightline, objective.observer])
    # A model from arrays has another temporary folder each time.
    settings = re.sub(rf"{MODEL_FOLDER_PREFIX}\w+", "", settings)
    return hashlib.sha256(b"".join([settings.encode(), *observed])).hexdigest()[:16]


class Progress:
    def __init__(self, folder: Path | None, name: str) -> None:
        self._folder = folder and folder / "progress"
        self._name = name

    def recall(self, what: str, shares: Array, compute: Callable[[], Array]) -> Array:
        if self._folder is None:
            return compute()
        path = self._folder / f"{self._name}-{what}-{hashlib.sha256(shares.tobytes()).hexdigest()[:16]}.npy"
        try:
            return np.asarray(np.load(path))
        except (OSError, ValueError, EOFError):
            values = compute()
        self._folder.mkdir(exist_ok=True)
        with replacing(path) as draft:
            np.save(draft, values)
        return values

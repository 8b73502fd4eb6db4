"""Bounded least squares, with derivatives from runs in parallel."""
import logging
import multiprocessing
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
import yaml  # type: ignore[import]

from ..engine import Manifest
from ..files import Array, InputError, read_text, warn
from ..manifest import plain
from ..observation import Sightline
from .data import ObservedPhotometry, ObservedSpectrum
from .objective import NUDGE, Objective, Results
from .parameters import read_parameters
from .progress import Progress, fingerprint
from .summary import Fit, summarise

# The move at which the search ends, over the step of a derivative.
SMALLEST_MOVE = 0.05


def tree_of(manifest: Manifest) -> tuple[dict[str, Any], str]:
    """Its sections, and its name for messages."""
    if isinstance(manifest, Mapping):
        return plain(manifest), "the manifest"
    try:
        tree = yaml.safe_load(read_text(Path(manifest)))
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{manifest}: {' '.join(str(error).split())}") from None
    return tree if isinstance(tree, dict) else {}, str(manifest)


class Search:
    def __init__(self, objective: Objective, first: Results, progress: Progress, pool: ProcessPoolExecutor | None,
                 threads: int | None) -> None:
        self._objective, self._progress, self._pool, self._threads = objective, progress, pool, threads
        self._latest, self._latest_shares = first, np.array([])

    def results_at(self, shares: Array) -> Results:
        if not np.array_equal(shares, self._latest_shares):
            self._latest = {epoch: self._objective.solve(shares, epoch, result)
                            for epoch, result in self._latest.items()}
            self._latest_shares = shares.copy()
        return self._latest

    def residuals(self, shares: Array) -> Array:
        values = self._progress.recall("residuals", shares, lambda: self._objective.residuals(self.results_at(shares)))
        listed = ", ".join(f"{each.name} {each.number(share):.4g}"
                           for each, share in zip(self._objective.parameters, shares))
        logging.getLogger("affray.fit").info(f"chi-square {values @ values:.5g} at {listed}")
        return values

    def jacobian(self, shares: Array) -> Array:
        def compute() -> Array:
            near, steps = self.results_at(shares), self._objective.nudge * np.where(shares < 0.5, 1, -1)
            tasks = shares + np.diag(steps), range(len(shares)), repeat(near), repeat(self._threads)
            solve = self._objective.nudged
            nudged = self._pool.map(solve, *tasks) if self._pool else map(solve, *tasks)
            return np.asarray((np.transpose(list(nudged)) - self._objective.residuals(near)[:, None]) / steps)
        return self._progress.recall("jacobian", shares, compute)


def fit(manifest: Manifest, observed: Sequence[ObservedSpectrum | ObservedPhotometry], sightline: Sightline, *,
        folder: Path | str | None = None, floor: float = 0.03, observer: int | None = None, workers: int | None = None,
        most_steps: int = 40) -> Fit:
    """Varies what the manifest's section `fit` names, from the values that the manifest has.

    `floor` is the model's own relative error. The `folder` gets the answer, and lets a killed fit resume. With more
    than one worker, a script must call this under `if __name__ == "__main__"`.
    """
    from scipy.optimize import least_squares  # slow to load, for those who only read results
    if not (0 <= floor <= 1 and most_steps >= 1 and (workers is None or workers >= 1)):
        raise InputError("the floor must be from 0 to 1, and the steps and the workers at least 1")
    if not observed:
        raise InputError("there is nothing to fit; give a spectrum or photometry")
    tree, source = tree_of(manifest)
    spectra = [each for each in observed if isinstance(each, ObservedSpectrum)]
    epochs = list(dict.fromkeys(spectrum.epoch for spectrum in spectra if "times" not in tree)) or [None]
    if len(epochs) > 1 and None in epochs:
        raise InputError("give every spectrum an epoch, or none")
    parameters = read_parameters(tree, source, epochs)
    photometry = [each for each in observed if isinstance(each, ObservedPhotometry)]
    objective = Objective(manifest, {}, parameters, spectra, photometry, sightline, observer, floor)
    folder = None if folder is None else Path(folder)
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from error

    # The search creeps away from a bound that it starts on.
    start = np.clip([parameter.start for parameter in parameters], NUDGE, 1 - NUDGE)
    first = {epoch: objective.solve(start, epoch) for epoch in epochs}
    objective.prepare(first)
    cores = len(os.sched_getaffinity(0))
    workers = min(workers or cores, len(parameters))
    with ExitStack() as stack:
        # OpenMP's threads do not survive a fork.
        pool = None if workers == 1 else ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        if pool:
            stack.callback(pool.shutdown, cancel_futures=True)
        search = Search(objective, first, Progress(folder, fingerprint(objective, first)), pool,
                        max(cores // workers, 1) if pool else None)
        found = least_squares(search.residuals, start, search.jacobian, (0, 1), ftol=1e-3, max_nfev=most_steps,
                              xtol=SMALLEST_MOVE * objective.nudge)
        best = summarise(objective, found.x, found.jac, search.results_at(found.x), found.status > 0)
    for message in dict.fromkeys(message for result in best.results.values() for message in result.warnings):
        warn(message)
    if folder:
        best.save(folder)
    return best

"""The answer of a fit."""
import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..files import Array, replacing
from .data import Points
from .objective import Objective, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEGENERATE = 0.9
NEAR_BOUND = 0.01


@dataclass(frozen=True)
class Fit:
    best: dict[str, float | str]  # by path, as a manifest takes them
    uncertainty: dict[str, float | str]  # one standard deviation
    correlation: Array
    at_bounds: list[str]
    chi_square: float
    degrees_of_freedom: int
    converged: bool
    results: Results
    comparisons: Sequence[tuple[Points, Array]]  # the observed points, and the model's values there

    @property
    def degeneracies(self) -> list[tuple[str, str, float]]:
        """The pairs that the observations can hardly tell apart, with their correlations."""
        return [(first, second, float(self.correlation[i, j]))
                for (i, first), (j, second) in combinations(enumerate(self.best), 2)
                if abs(self.correlation[i, j]) > DEGENERATE]

    def draw(self) -> "Figure":
        from ..figures.fits import draw_fit
        return draw_fit(self.comparisons)

    def save(self, folder: Path) -> None:
        """Of several epochs, best.h5 is the first."""
        for number, (epoch, result) in enumerate(self.results.items()):
            for name in ["best.h5"] * (number == 0) + [f"best-{epoch or 0:g}d.h5"] * (len(self.results) > 1):
                result.save(folder / name)
        with replacing(folder / "fit.png") as draft:
            self.draw().savefig(draft)
        with replacing(folder / "fit.json") as draft:
            draft.write_text(json.dumps({
                "best": self.best, "uncertainty": self.uncertainty, "correlation": self.correlation.round(4).tolist(),
                "degeneracies": self.degeneracies, "at_bounds": self.at_bounds, "chi_square": self.chi_square,
                "degrees_of_freedom": self.degrees_of_freedom, "converged": self.converged}, indent=2) + "\n")


def summarise(objective: Objective, shares: Array, jacobian: Array, results: Results, converged: bool) -> Fit:
    residuals = objective.residuals(results)
    chi_square, freedom = float(residuals @ residuals), len(residuals) - len(shares)
    # A poor fit widens the errors. What the data leave open has the variance of an even spread over its range, 1/12.
    covariance = np.linalg.inv(jacobian.T @ jacobian / max(chi_square / freedom, 1) + 12 * np.eye(len(shares)))
    deviations, named = np.sqrt(np.diag(covariance)), list(zip(objective.parameters, shares))
    spreads = [(each, share * (each.most - each.least)) for each, share in zip(objective.parameters, deviations)]
    return Fit({each.name: each.value(share) for each, share in named},
               {each.name: f"{spread:.3g} {each.unit}" if each.unit else float(spread) for each, spread in spreads},
               covariance / np.outer(deviations, deviations),
               [each.name for each, share in named if not NEAR_BOUND < share < 1 - NEAR_BOUND], chi_square, freedom,
               converged and all(result.converged for result in results.values()), results,
               [(points, model) for (points, _), model in zip(objective.points, objective.modelled(results))])

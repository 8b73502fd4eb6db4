"""The rows of the tables that commands print: one for each member, observer and time."""
import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import h5py
from astropy import units as u

from ..result import Result
from .options import results_in

Place = dict[str, str]  # a row's first columns, by their names


def is_observation(path: Path) -> bool:
    """Or else a result or a batch, sound or not."""
    return path.exists() and not path.is_dir() and path.suffix not in (".h5", ".hdf5") and not (
        path.is_file() and h5py.is_hdf5(path))


def views_in(arguments: argparse.Namespace) -> Iterator[tuple[Place, Result, int | None]]:
    """Each result and observer that the arguments choose, the mean first."""
    for label, whole in results_in([arguments.result], arguments.refined).items():
        member = {"member": label} if arguments.result.is_dir() else {}
        moments = [whole.at(time) for time in arguments.time] or [whole]
        for observer in [None, *range(len(whole.theta))] if arguments.observer is None else [arguments.observer]:
            moments[0].luminosity(observer)
            direction = ["mean", "nan", "nan"] if observer is None else [
                str(observer), f"{whole.theta.value[observer]:.2f}", f"{whole.phi.value[observer]:.2f}"]
            for result in moments:
                yield {**member, **dict(zip(("observer", "theta", "phi"), direction))}, result, observer


def places_in_time(place: Place, result: Result) -> list[Place]:
    """One for each spectrum that the result has for an observer."""
    times = result.time if result.times is None else result.times
    return [place] if times is None else [{**place, "time": f"{day:.6g}"} for day in times.ravel().to_value(u.d)]


def print_table(title: str, rows: Sequence[tuple[Place, Sequence[str]]], names: Sequence[str]) -> None:
    """Tab-separated. In a batch of both kinds, a stationary result has nan for its time."""
    keys = list(dict.fromkeys(key for place, _ in rows for key in place))
    print(f"# {title}")
    print("\t".join([*keys, *names]))
    for place, values in rows:
        print("\t".join([*(place.get(key, "nan") for key in keys), *values]))

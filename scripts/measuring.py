"""Runs the program and reads its results, for the verification and benchmark scripts."""
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional, Sequence

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
REFERENCES = ROOT / "tests" / "reference"
NOT_CONVERGED = 3


def built_program(*more_targets: str) -> Path:
    """The program that AFFRAY_PROGRAM names, or else this checkout's, brought up to date."""
    if "AFFRAY_PROGRAM" in os.environ:
        return Path(os.environ["AFFRAY_PROGRAM"])
    subprocess.run([ROOT / "scripts" / "build"], check=True, stdout=sys.stderr)
    for target in more_targets:
        subprocess.run(["cmake", "--build", ROOT / "build", "--target", target], check=True, stdout=sys.stderr)
    return ROOT / "build" / "bin" / "affray"


def data_folder() -> Optional[Path]:
    return Path(os.environ["AFFRAY_DATA"]).resolve() if os.environ.get("AFFRAY_DATA") else None


def read(result: Path, dataset: str) -> np.ndarray:
    with h5py.File(result) as file:
        return np.asarray(file[dataset][()])


@dataclass
class Run:
    result: Path
    converged: bool
    seconds: float
    core_seconds: float
    peak_bytes: float

    def __getitem__(self, dataset: str) -> np.ndarray:
        return read(self.result, dataset)

    def against_forecast(self) -> list[str]:
        """The forecast that `affray check` would give, over what was measured: the time, and the memory."""
        scales = {"s": 1, "min": 60, "h": 3600, "MB": 1e6, "GB": 1e9}
        log = self.result.with_suffix(".log").read_text()
        line = re.findall(r"solving with .*", log)[0]
        seconds, *memory = (float(number) * scales[unit]
                            for number, unit in re.findall(r"([\d.e+-]+) (s|min|h|MB|GB)\b", line))
        # A second figure for the memory counts the writing of a checkpoint.
        peak_bytes = memory[-1] if "--resume continues" in log else memory[0]
        return [f"{seconds / self.seconds:.2f}", f"{peak_bytes / self.peak_bytes:.2f}"]


def run_case(program: Path, case: str, result: Path, settings: Iterable[str], threads: Optional[int],
             ranks: int = 1) -> Run:
    """Runs a manifest of tests/reference. Its log goes beside the result."""
    result.parent.mkdir(parents=True, exist_ok=True)
    text = (REFERENCES / f"{case}.yaml").read_text().replace("../data", str(data_folder()))
    manifest = result.with_suffix(".yaml")
    manifest.write_text(re.sub(r"path: ([\w-]+\.h5)", rf"path: {REFERENCES}/\1", text))
    command = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    command += [str(program), "run", str(manifest), "-o", str(result)]
    command += [f"--set={setting}" for setting in settings] + ([f"--threads={threads}"] if threads else [])
    log = result.with_suffix(".log")
    start = time.monotonic()
    with log.open("w") as stream:
        process = subprocess.Popen(command, stderr=stream)
        _, status, usage = os.wait4(process.pid, 0)
    code = process.returncode = os.waitstatus_to_exitcode(status)
    if code not in (0, NOT_CONVERGED):
        sys.exit(f"{case} failed:\n{log.read_text()}")
    return Run(result, code == 0, time.monotonic() - start, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss)


def optical_bands(wavelength: np.ndarray, luminosity: np.ndarray) -> np.ndarray:
    """The light in 55 bands from 3000 to 9000 Å."""
    steps = np.diff(wavelength) * (luminosity[1:] + luminosity[:-1]) / 2
    return np.diff(np.interp(np.geomspace(3000, 9000, 56), wavelength, np.concatenate([[0], np.cumsum(steps)])))


def shape_distance(bands: np.ndarray, other_bands: np.ndarray) -> float:
    return float(np.abs(bands / bands.sum() - other_bands / other_bands.sum()).sum())


def print_row(cells: Sequence[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(cells: Sequence[str]) -> None:
    """Starts a Markdown table."""
    print()
    print_row(cells)
    print("|---" * len(cells) + "|")

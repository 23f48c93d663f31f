"""Runs independent, seeded trials of a study through the real binary."""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

NOT_MET = 3  # croupier's exit code when a point reaches `max`
FULL_TRIALS = 2000
QUICK_POINTS, QUICK_RUNS = 400, 20  # a run costs a process, and a point does not


@dataclass(frozen=True)
class Trials:
    """The binary under test, a folder for its studies, and which trials to draw."""
    binary: str
    folder: Path
    seed: int
    quick: bool

    def points(self, study: Json, count: int = 0) -> list[Json]:
        """Tries a study of one point many times, as one sweep with independent streams. Returns the points."""
        count = count or (QUICK_POINTS if self.quick else FULL_TRIALS)
        path = self._save({**study, "sweep": {"trial": {"from": 1, "to": count, "step": 1}}, "streams": "independent"})
        points: list[Json] = self._run(path, self.seed)["points"]
        if len(points) != count:
            sys.exit(f"croupier gave {len(points)} points of {count} on {path.read_text()}")
        return points

    def runs(self, study: Json, full: int = FULL_TRIALS) -> list[Json]:
        """Tries any study many times, each in a process with its own seed. Returns the results."""
        count = QUICK_RUNS if self.quick else full
        path, seeds = self._save(study), range(self.seed * count, (self.seed + 1) * count)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(lambda seed: self._run(path, seed, "--threads=1"), seeds))

    def _save(self, study: Json) -> Path:
        path = self.folder / "study.json"
        path.write_text(json.dumps(study))
        return path

    def _run(self, study: Path, seed: int, *flags: str) -> Json:
        done = subprocess.run([self.binary, "run", str(study), "--format=json", f"--seed={seed}", *flags],
                              capture_output=True, text=True, check=False)
        if done.returncode not in (0, NOT_MET):
            sys.exit(f"croupier exited with code {done.returncode} on {study.read_text()}\n{done.stderr}")
        result: Json = json.loads(done.stdout)
        return result

"""Runs a program on given cores, and times it."""
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SIGMAS = 5  # two right means differ by more about once in two million runs


def timed(command: list[str], *cores: int, stdin: Path = Path(os.devnull)) -> tuple[float, str]:
    """The seconds that a command takes on these cores, and what it prints."""
    # OpenBLAS settings can hold NumPy back, and ours could change what is run.
    environment = {name: value for name, value in os.environ.items()
                   if name == "CROUPIER_CPU" or not name.startswith(("OPENBLAS_", "CROUPIER_"))}
    # A study's python3 is then the peers' too, and a peer can import the SimPy example.
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    environment["PYTHONPATH"] = str(ROOT / "examples/simpy")
    with stdin.open() as source:
        start = time.perf_counter()
        done = subprocess.run(["taskset", "--cpu-list", ",".join(map(str, cores)), *command],
                              cwd=ROOT, env=environment, stdin=source, capture_output=True, text=True)
        seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    return seconds, done.stdout


def croupier(binary: Path, study: str, replications: int, threads: int = 1) -> list[str]:
    return [str(binary), "run", study, f"--replications={replications}", f"--threads={threads}", "--format=json"]

"""Jobs on a real coordinator and worker, with TLS and a token."""

from __future__ import annotations

import contextlib
import os
import random
import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import pytest

import croupier

pytestmark = pytest.mark.usefixtures("folder")
Connection = dict[str, Any]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Connection]:
    binary, certs = os.environ["CROUPIER_BIN"], tmp_path_factory.mktemp("certs")
    subprocess.run([binary, "certs", "--dir", certs], check=True, capture_output=True)
    shared = ["--tls-ca", "ca.pem", "--token-file", "token"]
    environment = {**os.environ, "PATH": str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]}
    with contextlib.ExitStack() as stack:
        def start(*arguments: str) -> subprocess.Popen[str]:
            process = stack.enter_context(subprocess.Popen(
                [binary, *arguments, *shared], cwd=certs, env=environment, stderr=subprocess.PIPE, text=True))
            stack.callback(process.terminate)
            return process

        coordinator = start("coordinator", "--listen", "127.0.0.1:0",
                            "--tls-cert", "coordinator.pem", "--tls-key", "coordinator-key.pem")
        address = next(found[0] for line in coordinator.stderr or () if (found := re.search(r"127.0.0.1:\d+", line)))
        start("worker", "--coordinator", address, "--allow-commands", "--threads", "2")
        yield {"coordinator": address, "tls_ca": certs / "ca.pem", "token": (certs / "token").read_text().strip()}


def draw(rate: float) -> float:
    return random.expovariate(rate)


def test_a_cluster_gives_the_local_digest(cluster: Connection, monkeypatch: pytest.MonkeyPatch) -> None:
    commands: list[str] = []
    start = subprocess.Popen

    def recorded(command: list[str], **options: Any) -> Any:
        commands.append(f"{command} {options.get('env')}")
        return start(command, **options)

    monkeypatch.setattr(subprocess, "Popen", recorded)
    keys: dict[str, Any] = {"sweep": {"rate": [1, 2.5]}, "replications": 200}
    local, remote = croupier.run(draw, **keys), croupier.run(draw, **keys, **cluster)
    assert local.digest == remote.digest
    assert local.samples().equals(remote.samples())
    job = croupier.submit(draw, start_from=local, **{**keys, "replications": 250}, **cluster)
    assert croupier.Job(job.id, **cluster).result().data["run"]["reused"] == 400
    assert job.status()["state"] == "done"
    assert commands and cluster["token"] not in f"{commands} {job!r}"


def test_interrupting_leaves_the_job_to_be_cancelled(cluster: Connection, monkeypatch: pytest.MonkeyPatch) -> None:
    def interrupt(_: object, status: dict[str, Any]) -> None:
        if status["replications"]:
            monkeypatch.setattr("croupier._progress.Bar.update", lambda *_: None)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("croupier._progress.Bar.update", interrupt)
    with pytest.warns(croupier.StudyWarning, match="carries on as croupier.Job"):
        result = croupier.run(draw, params={"rate": 1}, replications=10**9, **cluster)
    job = croupier.Job(result.id, **cluster)
    assert result.state == "interrupted" and job.status()["state"] == job.result(wait=False).state == "running"
    job.cancel()
    cancelled = job.result()
    assert cancelled.state == "cancelled"
    assert cancelled.points[0]["replications"] >= result.points[0]["replications"] > 0


def test_a_wrong_token_or_id_is_an_error(cluster: Connection) -> None:
    stranger: Connection = {**cluster, "token": "not-the-token-of-this-cluster"}
    with pytest.raises(croupier.Error, match="token"):
        croupier.submit(draw, params={"rate": 1}, **stranger)
    with pytest.raises(croupier.StudyError, match="absent"):
        croupier.Job("absent", **cluster).result()

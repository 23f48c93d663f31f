"""The wheels' versions, tags and layout, as pip reads them. A stand-in takes the binary's place."""

import base64
import csv
import hashlib
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import croupier_build
import pytest
from packaging.version import Version

STAND_IN = b'#!/bin/sh\necho "stand-in $*"\nexit 3\n'


def wheel(folder: Path, platform: str) -> Path:
    folder.mkdir(exist_ok=True)
    binary = folder / ("croupier.exe" if platform.startswith("windows") else "croupier")
    binary.write_bytes(STAND_IN)
    tags = croupier_build.TAGS[platform]
    return folder / croupier_build.write_wheel(folder, "1.2.3", tags, binary, croupier_build.package_files())


def install(path: Path, tag: str, target: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "pip", "install", "--isolated", "--no-index", "--no-compile", "--no-deps"]
    return subprocess.run([*command, "--platform", tag, "--target", target, path], capture_output=True, text=True)


def test_versions_keep_their_order() -> None:
    versions = {
        "(devel)": "0.0.0.dev0+devel",
        "v0.0.0-20260102030405-012345678901": "0.0.0.dev20260102030405+g012345678901",
        "v0.0.0-20260102030405-012345678901+dirty": "0.0.0.dev20260102030405+g012345678901.dirty",
        "v1.2.0-beta1": "1.2.0b1",
        "v1.2.0-rc.1": "1.2.0rc1",
        "v1.2.0-rc.1.0.20260102030405-abcdef012345": "1.2.0rc1.post0.dev20260102030405+gabcdef012345",
        "v1.2.0-rc.2": "1.2.0rc2",
        "v1.2.0": "1.2.0",
        "v1.2.0+dirty": "1.2.0+dirty",
        "v1.2.1-0.20260102030405-abcdef012345": "1.2.1.dev20260102030405+gabcdef012345",
        "v1.2.1": "1.2.1",
    }
    found = [croupier_build.pep440(stamp) for stamp in versions]
    assert found == list(versions.values())
    assert found == [str(version) for version in sorted(map(Version, found))]


@pytest.mark.parametrize("platform, tag, name", [
    ("linux/amd64", "musllinux_1_1_x86_64", "croupier"),
    ("linux/arm64", "manylinux2014_aarch64", "croupier"),
    ("darwin/amd64", "macosx_13_0_x86_64", "croupier"),
    ("darwin/arm64", "macosx_14_0_arm64", "croupier"),
    ("windows/amd64", "win_amd64", "croupier.exe"),
    ("windows/arm64", "win_arm64", "croupier.exe"),
])
def test_pip_installs_each_platform(tmp_path: Path, platform: str, tag: str, name: str) -> None:
    done = install(wheel(tmp_path, platform), tag, tmp_path / "site")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "site/bin" / name).read_bytes() == STAND_IN
    assert os.access(tmp_path / "site/bin" / name, os.X_OK)
    assert (tmp_path / "site/croupier/py.typed").exists()


def test_pip_refuses_a_macos_too_old_for_go(tmp_path: Path) -> None:
    assert "not a supported wheel" in install(wheel(tmp_path, "darwin/arm64"), "macosx_11_0_arm64", tmp_path).stderr


def test_a_wheel_is_reproducible_and_records_its_files(tmp_path: Path) -> None:
    path = wheel(tmp_path / "a", "linux/amd64")
    assert path.read_bytes() == wheel(tmp_path / "b", "linux/amd64").read_bytes()
    with zipfile.ZipFile(path) as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}
        rows = list(csv.reader(archive.read("croupier-1.2.3.dist-info/RECORD").decode().splitlines()))
        assert [row[0] for row in rows] == archive.namelist()
        for name, checksum, size in rows[:-1]:
            content = archive.read(name)
            assert base64.urlsafe_b64decode(checksum.removeprefix("sha256=") + "=") == hashlib.sha256(content).digest()
            assert int(size) == len(content)


def test_the_binary_is_the_chosen_one_then_the_wheels_then_the_one_on_path(tmp_path: Path) -> None:
    site, other = tmp_path / "site", tmp_path / "other/croupier"
    assert install(wheel(tmp_path, "linux/amd64"), "manylinux_2_17_x86_64", site).returncode == 0
    other.parent.mkdir()
    other.write_text("#!/bin/sh\necho other\n")
    other.chmod(0o755)

    def command(**variables: str) -> tuple[int, str]:
        environment = {"PYTHONPATH": str(site), "PATH": str(other.parent), **variables}
        done = subprocess.run([sys.executable, "-S", "-m", "croupier", "version"], env=environment, cwd=site,
                              capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    assert command(CROUPIER_BIN=str(other)) == (0, "other\n")
    assert "CROUPIER_BIN is 'missing', which is not a program" in command(CROUPIER_BIN="missing")[1]
    assert command() == (3, "stand-in version\n")
    (site / "bin/croupier").unlink()
    assert command() == (0, "other\n")
    other.unlink()
    assert "none is on PATH" in command()[1]


def test_refusals_name_the_remedy(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="needs Go.*make wheel"):
        croupier_build.build_wheel(str(tmp_path))
    with pytest.raises(SystemExit, match="no source distribution.*Git URL"):
        croupier_build.build_sdist(str(tmp_path))
    with pytest.raises(SystemExit, match="plan9/386.*linux/amd64"):
        croupier_build.main(["linux/amd64", "plan9/386"])

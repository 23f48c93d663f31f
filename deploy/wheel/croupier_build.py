"""Builds wheels of python/croupier with the binary inside, using only Go and Python's standard library.

pip calls the hooks of PEP 517 and PEP 660. `make wheel` runs this file with platforms such as linux/amd64.
The binary is stored as the wheel's script, so the `croupier` command starts no Python.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import stat
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The binary is static, so one wheel serves both glibc and musl. macOS 12 is the oldest that Go 1.26 supports.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}

METADATA = """\
Metadata-Version: 2.1
Name: croupier
Version: {version}
Summary: Runs a random model over a sweep of parameters until its means are known to the precision you ask for
Project-URL: Source, https://github.com/croupier-sim/croupier
Classifier: Typing :: Typed
Requires-Python: >=3.9
"""


def pep440(stamp: str) -> str:
    """Turns the version that Go stamps into one that pip reads, and sorts in the same order."""
    parts = re.fullmatch(
        r"v(?P<release>\d+\.\d+\.\d+)(?:-(?P<phase>alpha|beta|rc)\.?(?P<number>\d+))?"
        r"(?:(?:[-.]0\.|-)(?P<time>\d{14})-(?P<commit>[0-9a-f]{12}))?(?:\+(?P<dirty>dirty))?",
        stamp,
    )
    if parts is None:  # Built outside Git, or from a tag of another form.
        return "0.0.0.dev0+" + ".".join(re.findall(r"[a-z0-9]+", stamp.lower()))
    version, local = parts["release"], []
    if parts["phase"]:
        version += {"alpha": "a", "beta": "b", "rc": "rc"}[parts["phase"]] + str(int(parts["number"]))
    if parts["time"]:
        # Go names a commit after the release to come, but after the pre-release that went before.
        version += (".post0" if parts["phase"] else "") + ".dev" + parts["time"]
        local.append("g" + parts["commit"])
    if parts["dirty"]:
        local.append("dirty")
    return f"{version}+{'.'.join(local)}" if local else version


def go(*arguments: str, **variables: str) -> str:
    """Runs Go in the checkout, and returns what it printed."""
    program = shutil.which("go")
    if program is None:
        sys.exit(
            "Building croupier from source needs Go, and there is no `go` on PATH. Install Go (https://go.dev/dl), "
            "or install a wheel that `make wheel` built on another machine: a wheel needs no Go."
        )
    done = subprocess.run([program, *arguments], cwd=ROOT, env=os.environ | variables, stdout=subprocess.PIPE)
    if done.returncode != 0:
        sys.exit(f"Croupier's binary was not built: `go {arguments[0]}` failed, for the reason above.")
    return done.stdout.decode()


def compile_binary(platform: str, folder: Path) -> tuple[Path, str]:
    """Builds the binary in an empty folder, with the flags of deploy/dist.sh, and returns it and its version."""
    system, architecture = platform.split("/")
    binary = folder / ("croupier.exe" if system == "windows" else "croupier")
    go("build", "-trimpath", "-buildvcs=true", "-ldflags", "-s -w", "-o", str(binary), "./cmd/croupier",
       CGO_ENABLED="0", GOOS=system, GOARCH=architecture)
    stamp = re.findall(r"(?m)^\tmod\t\S+\t(\S+)", go("version", "-m", str(binary)))[0]
    return binary, pep440(stamp)


def package_files() -> dict[str, bytes]:
    """The package's files, by their names in a wheel."""
    source = ROOT / "python"
    paths = [*source.glob("croupier/**/*.py"), source / "croupier/py.typed"]
    return {path.relative_to(source).as_posix(): path.read_bytes() for path in paths}


def write_wheel(folder: Path, version: str, tags: str, binary: Path, files: dict[str, bytes]) -> str:
    """Writes a wheel whose bytes depend on no clock, owner or umask, and returns its name."""
    stem = f"croupier-{version}"
    script, info = f"{stem}.data/scripts/{binary.name}", f"{stem}.dist-info"
    wheel = "Wheel-Version: 1.0\nGenerator: croupier_build\nRoot-Is-Purelib: false\n"
    wheel += "".join(f"Tag: py3-none-{tag}\n" for tag in tags.split("."))
    members = dict(sorted(files.items()))
    members[script] = binary.read_bytes()
    members[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    members[f"{info}/WHEEL"] = wheel.encode()
    record = ""
    for path, content in members.items():
        checksum = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f"{path},sha256={checksum},{len(content)}\n"
    members[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"{stem}-py3-none-{tags}.whl"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / name, "w") as archive:
        for path, content in members.items():
            member = zipfile.ZipInfo(path, date_time=(1980, 1, 1, 0, 0, 0))
            member.create_system = 3  # Unix, so that the mode is read.
            member.external_attr = (stat.S_IFREG | (0o755 if path == script else 0o644)) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return name


def build(folder: Path, platform: str, tags: str, files: dict[str, bytes]) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        binary, version = compile_binary(platform, Path(scratch))
        notices = go("run", "./deploy/notices", platform, GOOS="", GOARCH="").encode()
        place = f"croupier-{version}.dist-info/licenses/THIRD_PARTY_NOTICES.txt"
        return write_wheel(folder, version, tags, binary, files | {place: notices})


def build_for_this_machine(folder: str, files: dict[str, bytes]) -> str:
    """Takes the tag from the Python that asks, which must accept the wheel on any system that Go runs on."""
    platform = "/".join(go("env", "GOHOSTOS", "GOHOSTARCH").split())
    return build(Path(folder), platform, re.sub(r"\W", "_", sysconfig.get_platform().lower()), files)


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    return build_for_this_machine(wheel_directory, package_files())


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """The Python files stay in the checkout. The binary is built once, on installing."""
    return build_for_this_machine(wheel_directory, {"croupier.pth": os.fsencode(ROOT / "python") + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    sys.exit(
        "Croupier has no source distribution, since its version comes from Git. "
        "Install from the Git URL, or build wheels with `make wheel` or `python -m build --wheel`."
    )


def main(platforms: list[str]) -> None:
    """Replaces the wheels in dist/."""
    if not platforms or not set(platforms) <= set(TAGS):
        sys.exit(f"PLATFORMS is {' '.join(platforms)!r}: name one or more of {', '.join(TAGS)}")
    dist = ROOT / "dist"
    built = [build(dist, platform, TAGS[platform], package_files()) for platform in platforms]
    for path in sorted(dist.glob("croupier-*.whl")):
        if path.name in built:
            print(path.relative_to(ROOT))
        else:
            path.unlink()


if __name__ == "__main__":
    main(sys.argv[1:])

#!/usr/bin/env python3
"""usage: package.py [PROFILE]   Builds what a release has for this platform, in target/packages, and tries it.

That is a wheel, an archive and a .vsix with the same program inside, and a checksum for each. It needs
maturin on the PATH or in $MATURIN, Rust's target wasm32-unknown-unknown, and `npm ci` to have run. PROFILE is
Cargo's, by default `release`; on Linux that one also needs the Python package ziglang.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ROOT / "target" / "packages"
IS_WINDOWS = os.name == "nt"
PROGRAM = "strat.exe" if IS_WINDOWS else "strat"


def run(*command: object, cwd: Path = ROOT, **variables: str) -> None:
    subprocess.run([str(word) for word in command], cwd=cwd, env={**os.environ, **variables}, check=True)


def install(wheel: Path, scratch: Path) -> Path:
    """The program, as a new virtual environment gets it from the wheel."""
    venv.create(scratch / "environment", with_pip=True)
    programs = scratch / "environment" / ("Scripts" if IS_WINDOWS else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", "--no-index", "--disable-pip-version-check", wheel, cwd=scratch)
    return programs / PROGRAM


def try_out(program: Path, folder: Path) -> None:
    run(program, "new", folder, cwd=folder.parent)
    for arguments in [("check", "."), ("test", "."), ("fmt", "--check", "."), ("run", "std/fractions")]:
        run(program, *arguments, cwd=folder)
    run(program, "export", ".", "--scorm", "--out", "class.zip", cwd=folder, STRAT_RUNTIME="")


def archive(program: Path, name: str, scratch: Path) -> Path:
    (scratch / name).mkdir()
    for file in [program, ROOT / "LICENSE-MIT", ROOT / "LICENSE-APACHE", ROOT / "server/page/font/OFL.txt", ROOT / "README.md"]:
        shutil.copy(file, scratch / name)
    for folder in ["docs", "examples", "editors/nvim"]:
        shutil.copytree(ROOT / folder, scratch / name / folder, ignore=shutil.ignore_patterns("test"))
    return Path(shutil.make_archive(str(PACKAGES / name), "zip" if IS_WINDOWS else "gztar", scratch, name))


def main(profile: str = "release") -> None:
    shutil.rmtree(PACKAGES, ignore_errors=True)
    runtime = subprocess.run(["node", ROOT / "release/runtime.mjs"], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
    # Zig links against the oldest C library that VS Code supports, and maturin checks the result.
    portable = ["--zig", "--compatibility", "manylinux_2_28"] if sys.platform == "linux" and profile == "release" else []
    run(os.environ.get("MATURIN", "maturin"), "build", "--profile", profile, "--out", PACKAGES, *portable, STRAT_EMBED_RUNTIME=runtime)
    [wheel] = PACKAGES.glob("*.whl")
    system = platform.system().lower().replace("darwin", "macos")
    name = f"strat-{wheel.name.split('-')[1]}-{system}-{platform.machine().lower().replace('amd64', 'x86_64')}"
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        program = install(wheel, scratch)
        try_out(program, scratch / "from wheel")
        shutil.unpack_archive(archive(program, name, scratch), scratch / "unpacked")
        try_out(scratch / "unpacked" / name / PROGRAM, scratch / "from archive")
        run("node", ROOT / "editors/vscode/scripts/package.mjs", STRAT=str(program))
    shutil.copy(ROOT / "strat.vsix", PACKAGES / f"{name}.vsix")
    for file in sorted(PACKAGES.iterdir()):
        line = f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n"
        file.with_name(f"{file.name}.sha256").write_bytes(line.encode())
        print(line, end="")


if __name__ == "__main__":
    if len(sys.argv) > 2 or any(word.startswith("-") for word in sys.argv[1:]):
        sys.exit(__doc__)
    main(*sys.argv[1:])

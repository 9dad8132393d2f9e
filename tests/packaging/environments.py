"""Fresh virtual environments, far from the checkout."""

import importlib.metadata
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).parents[2]
_OURS = ("CELLPLAN_", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "VIRTUAL_ENV")


def run(*command: object, folder: Path) -> subprocess.CompletedProcess[str]:
    variables = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
    words = list(map(str, command))
    return subprocess.run(
        words, cwd=folder, env=variables, capture_output=True, text=True, timeout=1200
    )


def output_of(*command: object, folder: Path) -> str:
    done = run(*command, folder=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(project: Path, folder: Path) -> Path:
    """By way of the source distribution, which is thereby tried too."""
    build = (sys.executable, "-m", "build", "--no-isolation")
    output_of(*build, "--outdir", folder / "dist", project, folder=folder)
    [wheel] = (folder / "dist").glob("*.whl")
    return wheel


class Environment:
    """Empty at first: it has not even pip."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.bin = folder / "env/bin"
        venv.create(folder / "env", symlinks=True)
        [self.packages] = folder.glob("env/lib/*/site-packages")

    def install(self, *arguments: object) -> None:
        """With uv, which takes a fraction of pip's time."""
        uv = (sys.executable, "-m", "uv", "pip", "install", "--python", self.bin / "python")
        output_of(*uv, *arguments, folder=self.folder)

    def install_with_pip(self, *arguments: object) -> None:
        pip = (sys.executable, "-m", "pip", "--python", self.bin / "python")
        output_of(*pip, "install", "--no-compile", *arguments, folder=self.folder)

    def versions(self) -> dict[str, str]:
        found = importlib.metadata.distributions(path=[str(self.packages)])
        return {one.name.lower().replace("_", "-"): one.version for one in found}

    def run(self, program: str, *arguments: object) -> subprocess.CompletedProcess[str]:
        return run(self.bin / program, *arguments, folder=self.folder)

    def output_of(self, program: str, *arguments: object) -> str:
        return output_of(self.bin / program, *arguments, folder=self.folder)

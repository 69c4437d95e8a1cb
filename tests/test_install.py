"""The wheel, in a clean and read-only environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from numba.core.caching import UserWideCacheLocator

UV = os.environ.get("UV") or shutil.which("uv")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not UV or os.name != "posix", reason="needs uv and POSIX")]


def lend_kernels(checkout, package, user_cache):
    """Other tests have done most of the compiling. The staircase's kernels are held back."""
    for compiled in set(checkout.rglob("*.nbc")) - set(checkout.rglob("*.staircase.*")):
        source = package / compiled.parents[1].relative_to(checkout) / "__init__.py"
        folder = user_cache / "numba" / UserWideCacheLocator.get_suitable_cache_subpath(str(source))
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(compiled, folder)


def test_the_installed_wheel(repository, tmp_path):
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    installed = tmp_path / "environment"

    def uv(*arguments):
        # In the checkout, uv takes the date that freezes every version from pyproject.toml.
        subprocess.run([UV, "--quiet", *arguments], cwd=repository, check=True)

    def bikp(*arguments):
        # Root ignores permissions unless it gives up that right.
        powerless = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 and shutil.which("setpriv") else []
        command = [*powerless, installed / "bin" / "bikp", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    uv("build", "--wheel", "--out-dir", tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    uv("venv", "--python", sys.executable, installed)
    uv("pip", "install", "--python", installed, "--no-compile-bytecode", wheel)
    (package,) = installed.glob("lib/*/site-packages/bikp")
    assert (package / "py.typed").exists()
    # The rest it must compile, and keep in the user's cache.
    lend_kernels(repository / "bikp", package, tmp_path / "cache")
    folders = [path for path in (package, *package.rglob("*")) if path.is_dir()]
    for folder in folders:
        folder.chmod(0o555)
    try:
        examples = package / "shipped" / "data" / "examples"
        command = ["solve", examples / "projects.csv", "--capacity", "9e5", "--plot", "f.png"]
        first, compiling, second = bikp(*command), bikp("compile"), bikp(*command)
        assert "the front is complete" in first.stdout and first.stdout == second.stdout, first.stderr
        assert "compiling" not in first.stderr + second.stderr
        assert f"kept under {tmp_path / 'cache' / 'numba'}" in compiling.stdout, compiling.stderr
        assert (
            ": proved best"
            in bikp("assign", examples / "clinic.csv", "--capacities", "480x5", "--output", "p.xlsx").stdout
        )
        bikp("solve", examples / "projects.csv", "--capacity", "9e5", "--output", "front.html")
        assert "Web shop" in (tmp_path / "front.html").read_text("utf-8")
        assert "`notebooks` extra" in bikp("run", "your_files").stderr
    finally:
        for folder in folders:
            folder.chmod(0o755)
    uv("pip", "install", "--python", installed, "--no-compile-bytecode", f"{wheel}[notebooks]")
    environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cache" / "numba")
    result = bikp("run", "exact_method")
    assert (tmp_path / "scratch" / "notebooks" / "executed" / "exact_method.ipynb").exists(), result.stderr

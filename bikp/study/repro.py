"""`make repro`: checks the saved results, runs `dvc repro` without its routine remarks, and sums up."""

import io
import re
import subprocess
import sys
from pathlib import Path

from bikp.study.checksums import altered_results
from bikp.study.paths import SCRATCH, project_root

ROUTINE = re.compile(
    r"WARNING: .* is frozen\. |Stage '.*' didn't change, skipping|Use `dvc push`|(Updating|Generating) lock file"
    r"|To track the changes with git|\tgit add |To enable auto staging|\tdvc config core\.autostage|\s*$"
)


def reproduce(root: Path) -> int:
    """DVC's exit status."""
    # DVC would record a frozen stage's damaged files as if they were right.
    if altered := list(altered_results(root, frozen_only=True)):
        advice = "Put them back with `git restore`. If you ran a frozen stage again, record it with `dvc commit STAGE`."
        print("\n".join(["Some saved results were changed:", *altered, advice]), file=sys.stderr)
        return 1
    command = [sys.executable, "-u", "-m", "dvc", "repro"]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as dvc:
        assert dvc.stdout
        # Without translation a progress bar, whose lines end in a carriage return, still redraws itself.
        for line in io.TextIOWrapper(dvc.stdout, errors="replace", newline=""):  # type: ignore[type-var]
            if not ROUTINE.match(line):
                print(line, end="", flush=True)
    if dvc.returncode == 0:
        print("\nEvery stage is up to date. Frozen stages keep their stored results.")
        print((root / SCRATCH / "verified.txt").read_text(encoding="utf-8").strip())
        print(f"Read the book at {(root / 'site' / 'index.html').as_uri()}")
    return dvc.returncode


if __name__ == "__main__":
    try:
        sys.exit(reproduce(project_root()))
    except KeyboardInterrupt:
        sys.exit(130)

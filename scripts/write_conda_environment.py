"""Write environment.yml from uv.lock, so that conda users get the same versions."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEAD = """\
# Written from uv.lock by `make lock`. Use: conda env create -f environment.yml
name: logitlab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
"""


def main() -> None:
    export = [sys.executable, "-m", "uv", "export", "--frozen", "--all-extras"]
    export += ["--no-hashes", "--no-annotate", "--no-header"]
    pins = subprocess.check_output(export, cwd=ROOT, text=True).splitlines()
    lines = "".join(f"      - {json.dumps(pin)}\n" for pin in pins)
    (ROOT / "environment.yml").write_text(HEAD + lines, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()

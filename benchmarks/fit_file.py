"""`logitlab fit` on a large CSV file, beside pandas.read_csv and statsmodels.

Each run is a whole process, imports included. Run it as `python -m benchmarks.fit_file`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

COLUMNS = 20
BLOCK_ROWS = 25_000
PEER = """
import json, sys
import pandas as pd
from statsmodels.discrete.discrete_model import Logit

X = pd.read_csv(sys.argv[1])
y = X.pop("y")
X.insert(0, "intercept", 1.0)
fit = Logit(y, X).fit(disp=False)
terms = [{"estimate": b, "std_error": s} for b, s in zip(fit.params, fit.bse)]
print(json.dumps({"terms": terms}))
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    estimates: list[float]


def write_file(path: Path, rows: int, decimals: int | None) -> None:
    """Correlated predictors and a 0/1 outcome, made in blocks to keep this process small."""
    rng = np.random.default_rng(0)
    beta = rng.normal(size=COLUMNS) / 4
    names = [f"x{j}" for j in range(COLUMNS)] + ["y"]
    with path.open("wb") as file:
        file.write(",".join(names).encode() + b"\n")
        for start in range(0, rows, BLOCK_ROWS):
            n = min(BLOCK_ROWS, rows - start)
            X = rng.normal(size=(n, COLUMNS)) + rng.normal(size=(n, 1))
            X = X if decimals is None else X.round(decimals)
            y = (rng.logistic(size=n) < X @ beta - 1).astype(int)
            options = pyarrow.csv.WriteOptions(include_header=False)
            pyarrow.csv.write_csv(pa.table([*X.T, y], names), file, options)


def measure(arguments: list[str]) -> Run:
    """Wall time, processor time and peak resident memory of one Python process."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"this command failed: python {' '.join(arguments)}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    estimates = [term["estimate"] for term in json.loads(printed)["terms"]]
    return Run(seconds, usage.ru_utime + usage.ru_stime, peak, estimates)


def compare(path: Path, repeats: int) -> tuple[Run, Run]:
    """Each side's quickest run. They take turns, and must agree."""
    ours, peers = [], []
    for _ in range(repeats):
        ours.append(measure(["-m", "lib", "fit", str(path), "--target", "y", "--json"]))
        peers.append(measure(["-c", PEER, str(path)]))
    np.testing.assert_allclose(ours[0].estimates, peers[0].estimates, rtol=0, atol=1e-6)
    return min(ours), min(peers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()
    print(
        "| rows | decimals | file (MB) | logitlab (s) | peer (s) | speed-up | speed-up in CPU time "
        "| logitlab (MB) | peer (MB) |"
    )
    print("|--:" * 9 + "|")
    sizes = [(options.rows * k // 4, 4) for k in (1, 2, 4, 8)] + [(options.rows, None)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for rows, decimals in sizes:
            write_file(path, rows, decimals)
            ours, peer = compare(path, options.repeats)
            print(
                f"| {rows:,} | {decimals or 'all'} | {path.stat().st_size / 1e6:,.0f} "
                f"| {ours.seconds:.2f} | {peer.seconds:.2f} | {peer.seconds / ours.seconds:.2f}× "
                f"| {peer.cpu_seconds / ours.cpu_seconds:.2f}× "
                f"| {ours.megabytes:,.0f} | {peer.megabytes:,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

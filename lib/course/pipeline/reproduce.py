"""Run the pipeline's out-of-date stages side by side, which `dvc repro` cannot do by itself."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.course.layout import lesson_names
from lib.course.params import retired_params
from lib.course.pipeline import dvc
from lib.course.pipeline.dvc_yaml import (
    input_digests,
    own_stages,
    read_stages,
    require_inputs,
    update_plots,
    update_stages,
)
from lib.course.pipeline.pairs import edits_only_in_twin
from lib.course.pipeline.processes import run_side_by_side
from lib.course.pipeline.renaming import remove_former_lessons, require_own_names
from lib.course.pipeline.run_lesson import INPUTS_CHANGED

_MOST_RUNS = 3


def reproduce(root: Path, jobs: int | None = None, force: bool = False) -> bool:
    """Bring `results` up to date, and say whether every stage succeeded."""
    names = lesson_names(root)
    require_own_names(root)
    for name in names:  # a misspelt key stops the run here, before anything changes
        for key in retired_params(root, name):
            print(f"Note: {key} in params.yaml is no longer used, and can be deleted.")
    with dvc.exclusive(root):
        dvc.configure(root)
        # Each takes a second or two. DVC's answer stands if nothing changes meanwhile.
        with ThreadPoolExecutor(max_workers=1) as pool:
            status = pool.submit(dvc.stale_stages, root)
            changed = _update_stages(root)
        # Stages of the user's own may feed a lesson or follow one, so DVC orders those.
        others = own_stages(root)
        if others and not dvc.repro(root, others):
            return False
        ours = [name for name in names if name not in others]
        require_inputs(root, ours)
        stale = ours
        if not force:
            found = dvc.stale_stages(root) if changed or others else status.result()
            stale = sorted(found.intersection(ours))
        if failed := _run_until_current(root, stale, jobs):
            print(f"Failed: {', '.join(failed)}. Their results are out of date.", file=sys.stderr)
            return False
        for line in remove_former_lessons(root):  # only now has a renamed one its new results
            print(line)
        update_plots(root)
    ignored = [message for name in names if (message := edits_only_in_twin(root, name))]
    state = "follow the .py files only" if ignored else "are up to date"
    print(f"Results {state}: ran {len(stale)} of {len(names)} lessons.", flush=True)
    for message in ignored:
        print(f"Note: {message}", file=sys.stderr)
    return True


def _update_stages(root: Path) -> bool:
    """Whether dvc.yaml had to change."""
    changes = update_stages(root)
    for change in changes:
        print(f"dvc.yaml: {change}")
    return bool(changes)


def _run_until_current(root: Path, names: list[str], jobs: int | None) -> list[str]:
    """Run the lessons and record them in dvc.lock. Returns those that failed.

    DVC hashes inputs as it records, so a lesson whose inputs changed since it began runs again.
    """
    failed: list[str] = []
    for _ in range(_MOST_RUNS):
        if not names:
            break
        before = input_digests(root, names)
        statuses = run_side_by_side(root, names, jobs)
        failed += [name for name in names if statuses[name] not in (0, INPUTS_CHANGED)]
        _update_stages(root)  # with the files that the runs were seen to read
        after = input_digests(root, names)
        current = [name for name in names if not statuses[name] and after[name] == before[name]]
        if current:
            # DVC reads the whole pipeline again for each target, so name the file if it can.
            dvc.commit(root, ["dvc.yaml"] if set(current) == set(read_stages(root)) else current)
            after = input_digests(root, current)
        done = [*failed, *(name for name in current if after[name] == before[name])]
        names = [name for name in names if name not in done]
    return sorted(failed + names)

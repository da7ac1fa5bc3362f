"""Check a student's your-turn cells, and shield the rest of the lesson from what they try.

This runs in the student's kernel. It knows a task and its solution by their first lines.
"""

import _thread
import copy
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from IPython.core.getipython import get_ipython

from lib.course.checks import CheckFailed

TASK_HEADER = "# Your turn {}"
SOLUTION_HEADER = "# Solution {}: run this cell before you go on. Unfold it to read it."

_HEADER = re.compile(r"# (Your turn|Solution) (\d+)")
_MUTABLE = (np.ndarray, pd.DataFrame, pd.Series, list, dict)
_SECONDS = 15


class TurnNotDoneError(Exception):
    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this in place of a traceback."""
        return [str(self)]


class Turns:
    """The notebook calls it `your_turn`."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._open_task = ""
        self._lesson_variables: dict[str, Any] = {}
        self._showing_solution: set[str] = set()
        self._is_right: dict[int, bool] = {}  # the last verdict of each check that has run

    def before_cell(self, cell: Any) -> None:
        """Lend a task copies of the lesson's variables, and put the originals back afterwards."""
        if not (header := _HEADER.match(cell.raw_cell or "")):
            return
        kind, number = header.groups()
        variables = self._shell.user_ns
        if kind == "Solution":
            if number == self._open_task:
                variables.update(self._lesson_variables)
            self._open_task, self._lesson_variables = "", {}
            self._showing_solution.add(number)
            return
        self._showing_solution.discard(number)
        if number != self._open_task:
            self._open_task = number
            self._lesson_variables = {
                name: value
                for name, value in variables.items()
                if not name.startswith("_") and name not in self._shell.user_ns_hidden
            }
        for name, value in self._lesson_variables.items():
            variables[name] = copy.deepcopy(value) if isinstance(value, _MUTABLE) else value

    def needs(self, *numbers: int) -> None:
        """Stop a cell that uses the student's code, while the check of that code fails."""
        if waiting := sorted(n for n in numbers if self._is_right.get(n) is False):
            raise TurnNotDoneError(
                f"This cell needs your code from Your turn {waiting[0]}. When its check says "
                '"That is right", run the cells from there to here again.'
            )

    @contextmanager
    def check(self, number: int) -> Iterator[None]:
        """Say whether the checks inside hold, and never stop the notebook."""
        self._is_right[number] = False
        timer = threading.Timer(_SECONDS, _thread.interrupt_main)
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                timer.start()
                yield
        except NotImplementedError:
            verdict = "Not written yet. Fill in the cell above, run it, and then run this check."
            verdict += self._skipped_before(number)
        except CheckFailed as failure:
            verdict = f"Not yet. {failure}"
        except KeyboardInterrupt:
            verdict = "Not yet. Your code was stopped before it finished. Does every loop end?"
        except NameError as error:
            verdict = f"Not yet: {error}. Has the cell above run, and is that name spelt correctly?"
            verdict += self._skipped_before(number)
        except (Exception, SystemExit) as error:
            verdict = f"Not yet. Your code stops with {type(error).__name__}: {error}"
        else:
            verdict = "That is right."
            self._is_right[number] = True
        finally:
            timer.cancel()
        if str(number) in self._showing_solution:
            verdict = (
                "The solution below has replaced your code. Run your own cell again, keeping "
                f"its first line as `{TASK_HEADER.format(number)}`, and then run this check."
            )
        print(verdict)

    def _skipped_before(self, number: int) -> str:
        """A lecture leaves some tasks for home, and a later one may call their functions."""
        undone = (task for task in range(1, number) if not self._is_right.get(task))
        skipped = next((task for task in undone if str(task) not in self._showing_solution), None)
        if skipped is None:
            return ""
        return (
            f"\nIf your code calls the function from Your turn {skipped}, first finish that task, "
            "or run its solution if there is one."
        )


def install() -> None:
    """Give the running notebook its `your_turn`, in place of any earlier one."""
    shell: Any = get_ipython()
    if earlier := getattr(shell, "logitlab_turns", None):
        shell.events.unregister("pre_run_cell", earlier.before_cell)
    shell.logitlab_turns = shell.user_ns["your_turn"] = Turns(shell)
    shell.events.register("pre_run_cell", shell.logitlab_turns.before_cell)

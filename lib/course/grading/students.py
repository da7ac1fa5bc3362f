"""Whose file is this? Learning platforms say so in the names that they give to files."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from lib.course.grading.files import Entry

# A platform's number stays in the name, since two students may be called the same.
_MOODLE = re.compile(r"(?P<name>.+?_\d+)_assignsubmission_")
_BLACKBOARD = re.compile(r"(?P<name>.+?)_attempt_(?P<attempt>\d{4}(-\d\d){5})")
_CANVAS = re.compile(r"(?P<name>[^_]+?)(_LATE|_late)?(?P<id>_\d+)_(?P<attempt>\d{3,})_.")
_ENDINGS = re.compile(r"(\.(ipynb|zip|json|txt|pdf|html|py|docx?|rar|7z|tar|gz))+$", re.IGNORECASE)


def by_student(
    entries: list[Entry], assignments: Sequence[str], zip_name: str = ""
) -> dict[str, list[Entry]]:
    """The entries of each student. One with an empty folder is here too."""
    depth = 0
    while _is_wrapper(entries, depth, assignments, zip_name):
        depth += 1
    students = defaultdict(list)
    for entry in entries:
        if len(entry.parts) > depth:
            students[_student(entry, depth, assignments)].append(entry)
    return dict(students)


def attempt(entry: Entry) -> int:
    """A number that is larger for a later attempt, where the platform gives one."""
    for name in entry.parts:
        if found := _BLACKBOARD.match(name) or _CANVAS.match(name):
            return int(found["attempt"].replace("-", ""))
    return 0


def _student(entry: Entry, depth: int, assignments: Sequence[str]) -> str:
    name = unicodedata.normalize("NFC", entry.parts[depth])
    if found := _MOODLE.match(name):
        return found["name"]
    if found := _BLACKBOARD.match(name):
        # The assignment's title, then the user name. Both may hold "_", so cut only once.
        rest = found["name"]
        for assignment in assignments:
            rest = rest.replace(assignment, "title")
        return rest.partition("_")[2] or rest
    is_folder = entry.is_folder or len(entry.parts) > depth + 1
    if is_folder and not name.lower().endswith(".zip"):
        return name
    if found := _CANVAS.match(name):
        return found["name"] + found["id"]
    rest = _without(name, assignments)
    return rest if re.search(r"[^\W_]", re.sub(r"\(\d+\)", "", rest)) else _ENDINGS.sub("", name)


def _without(name: str, assignments: Sequence[str]) -> str:
    """A file's name, less its ending and the name of any assignment."""
    pattern = "|".join(map(re.escape, assignments))
    return re.sub(rf"(?i)[-_ .]*({pattern})[-_ .]*", " ", _ENDINGS.sub("", name)).strip()


def _is_wrapper(
    entries: list[Entry], depth: int, assignments: Sequence[str], zip_name: str
) -> bool:
    """Whether the only folder at this depth holds the class, rather than one student's work."""
    tops = {entry.parts[depth] for entry in entries if len(entry.parts) > depth}
    inside = [entry for entry in entries if len(entry.parts) > depth + 1]
    if len(tops) != 1 or not inside:
        return False
    (top,) = tops
    if _on_platform(top):
        return False
    if top in (zip_name, "submissions", "submitted", *assignments):
        return True
    children = {e.parts[depth + 1] for e in inside if e.notebook or e.problem}
    if any(map(_on_platform, children)):
        return True
    strangers = [child for child in children if _without(child, assignments)]
    if len(children) == len(strangers) == 1:  # as when a zip holds a folder that holds the class
        return _is_wrapper(inside, depth + 1, assignments, top.removesuffix(".zip"))
    return len(strangers) > 2 or len(strangers) == len(children) == 2


def _on_platform(name: str) -> bool:
    return any(pattern.match(name) for pattern in (_MOODLE, _BLACKBOARD, _CANVAS))

"""The first cell of a student's notebook, which carries what the lesson imports and loads."""

import base64
import json
import re
from pathlib import Path

from lib.course.edition.lessons import report
from lib.course.layout import CARRIED_PARAMS, lesson_source
from lib.course.params import lesson_params
from lib.course.pipeline.dependencies import code_and_data
from lib.errors import InputError
from lib.support.storage import zipped

_HERE = Path(__file__).parent


def first_cell(root: Path, name: str, published: str) -> str:
    """Its source: the set-up code, and then one long line. `published` is the other cells' text."""
    archive = base64.b64encode(zipped(_files(root, name, published))).decode()
    code = (_HERE / "first_cell.py").read_text(encoding="utf-8")
    return f'{code}\n\nARCHIVE = "{archive}"\n\n\n\nset_up(ARCHIVE)'


def _files(root: Path, name: str, published: str) -> dict[str, bytes]:
    """A `lib` laid out as in the wheel, where the course's own files are in lib/_course."""
    code, data = code_and_data(root, name, "lib/course/student/turns.py")
    code.discard(lesson_source(root, name))
    code |= {
        asset
        for folder in {path.parent for path in code}
        for asset in folder.iterdir()
        if asset.suffix in (".css", ".js")
    }
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(code)}
    params = json.dumps(lesson_params(root, name)).encode()
    whole, used = (
        lesson_source(root, name).read_bytes(),
        [published.encode(), params, *files.values()],
    )
    # A file that only withheld cells name is withheld with them.
    data = {path for path in data if not _names(whole, path) or any(_names(u, path) for u in used)}
    readme = root / "data/README.md"  # which lists the public data sets
    public = readme.read_text(encoding="utf-8") if readme.is_file() else ""
    for path in sorted(data):
        if not (root / path).is_file():
            raise InputError(f"lesson {name} reads {path}, which does not exist.")
        if path.startswith("data/") and f"## {Path(path).name}\n" not in public:
            report([f"{name}: the student's notebook carries all of {path}, with every column."])
    for path in [*sorted(data), "data/README.md", "LICENSE"]:
        if (root / path).is_file():
            place = path if path.startswith("lib/") else f"lib/_course/{path}"
            files[place] = (root / path).read_bytes()
    files[f"lib/_course/{CARRIED_PARAMS}"] = params
    return files


def _names(code: bytes, path: str) -> bool:
    stem = re.escape(Path(path).stem.encode())
    return bool(re.search(rb"""["'/]%b(\.\w+)?["']""" % stem, code))

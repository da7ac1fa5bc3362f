"""Where the course's files are, for a checkout and for an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the course inside the package; in a checkout it lies around the package.
COURSE_ROOT = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent

"""`make assignments`: `python -m lib.course.assignments [NAME ...]`."""

from pathlib import Path

import click

from lib.course.layout import find_course
from lib.errors import plain_errors, require_extra


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
def main(names: tuple[str, ...]) -> None:
    """Write each assignment's folder and zip to build/assignments."""
    with plain_errors():
        require_extra("grading")
        from lib.course.assignments.build import build_assignments

        root = find_course(Path.cwd())
        build_assignments(root, root / "build" / "assignments", names)


if __name__ == "__main__":
    main()

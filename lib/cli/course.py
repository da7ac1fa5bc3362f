"""`logitlab init` and `logitlab reproduce`."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def init(folder: Path) -> None:
    """Write an editable copy of the course into DIR, which must be new or empty."""
    from lib.course.copy import write_course

    write_course(folder)
    click.echo(
        f"Wrote the course to {folder}. There, run `make reproduce` or `logitlab reproduce`."
    )


@click.command()
@click.option("--jobs", type=click.IntRange(min=1), help="Lessons at once. Default: one a core.")
@click.option("--force", is_flag=True, help="Run lessons that are up to date too.")
def reproduce(jobs: int | None, force: bool) -> None:
    """Rebuild the figures and tables of the course that this folder belongs to."""
    from lib.course.layout import find_course
    from lib.course.reproduce import reproduce

    raise SystemExit(0 if reproduce(find_course(Path.cwd()), jobs=jobs, force=force) else 1)

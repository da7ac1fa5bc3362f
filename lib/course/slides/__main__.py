"""Write the decks to build/slides: `python -m lib.course.slides [--pdf] [--check] [NN_topic …]`."""

from pathlib import Path

import click

from lib.course.browser import require_chromium
from lib.course.layout import find_course
from lib.course.slides import build_slides
from lib.course.slides.printing import check_deck, write_pdf
from lib.errors import plain_errors


@click.command()
@click.argument("names", metavar="[NN_topic]...", nargs=-1)
@click.option("--pdf", is_flag=True, help="Also print each deck to a PDF. Needs Chromium.")
@click.option(
    "--check",
    is_flag=True,
    help="Also list overflowing slides and broken TeX, and write contact sheets. Needs Chromium.",
)
def main(names: tuple[str, ...], pdf: bool, check: bool) -> None:
    """Write a deck for each lesson named, or for all, to build/slides."""
    faulty = False
    with plain_errors():
        root = find_course(Path.cwd())
        if pdf or check:
            require_chromium()
        for deck in build_slides(root, root / "build" / "slides", list(names) or None):
            click.echo(f"Wrote {deck.relative_to(root)}")
            if pdf:
                click.echo(f"Wrote {write_pdf(deck).relative_to(root)}")
            if check:
                faults, sheets = check_deck(deck, root / "build" / "contact-sheets")
                click.echo("\n".join(f"  {fault}" for fault in faults or ["No faults."]))
                click.echo("\n".join(f"  See {sheet.relative_to(root)}" for sheet in sheets))
                faulty |= bool(faults)
    raise SystemExit(1 if faulty else 0)


if __name__ == "__main__":
    main(prog_name="python -m lib.course.slides")

"""`python -m lib` is the `logitlab` command."""

from lib.cli import main

if __name__ == "__main__":
    main(prog_name="logitlab")

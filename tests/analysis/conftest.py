import json

import pytest
from click.testing import CliRunner

from lib.cli import main


@pytest.fixture
def fit():
    """Run `logitlab fit`, and check its exit status."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, ["fit", *map(str, arguments)], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def fit_json(fit):
    return lambda *arguments: json.loads(fit(*arguments, "--json").stdout)

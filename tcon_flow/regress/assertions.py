"""Makes a failed `assert` in a top-level test show its values, as cocotb does in a block test."""

import os
from unittest.mock import patch


def show_values_in_asserts() -> None:
    """Call it before any test is imported."""
    from _pytest.assertion import install_importhook
    from _pytest.config import Config

    options = ["--capture=no", "--noconftest", "-c", os.devnull, "-o", "python_files=test_*.py"]
    with patch.dict(os.environ, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", PYTEST_ADDOPTS=""):
        install_importhook(Config.fromdictargs({}, options)).mark_rewrite("tb.sequences")

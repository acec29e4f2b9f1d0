import pytest

pytest.skip("the whole file", allow_module_level=True)

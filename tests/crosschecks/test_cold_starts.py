"""First renders, which compile all that they need."""

import pytest

from tests.test_installing import check_install


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_renders_the_fern(write, route):
    check_install(route, "fern")

import pytest

from tests.crosschecks.seeds import generator


@pytest.fixture
def random(request):
    return generator(request.node.name, getattr(request, "param", 0))


@pytest.fixture(scope="module", autouse=True)
def _bound_each_system_once():
    """Takes the place of the other tests' sharing: here each bound is worked out afresh."""

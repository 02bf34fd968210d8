import pytest

from tests.crosschecks.seeds import generator


@pytest.fixture
def random(request):
    return generator(request.node.name, getattr(request, "param", 0))

"""No test touches the user's caches. Kernels are compiled once a run, whichever process needs them."""

import pytest


@pytest.fixture(scope="session", autouse=True)
def compiled(tmp_path_factory):
    """The cache's folder of compiled kernels. Fixtures that outlive a test get the cache around it."""
    home = tmp_path_factory.mktemp("cache")
    (home / "compiled").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PETALREEL_CACHE", str(home))
        patch.delenv("PETALREEL_CACHE_GB", raising=False)
        patch.setenv("MPLCONFIGDIR", str(home / "matplotlib"))
        yield home / "compiled"

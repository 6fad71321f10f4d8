from hypothesis import HealthCheck, settings

# The same cases on every run, and no limits on time, so that a busy machine cannot fail a test.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


def pytest_sessionstart(session):
    """On a new machine the kernels then compile beside the tests that do not need them."""
    if not hasattr(session.config, "workerinput"):
        from pfscm_engine.search.compiling import start_compiling

        start_compiling()

from hypothesis import HealthCheck, settings

# The same cases on every run, and no limits on time, so that a busy machine cannot fail a test.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")

"""Says which build the tests run on, and keeps the caller's settings out of them."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import gpsspy

# The same examples on every run, however busy the machine is.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")

for name in ("GPSSPY_DIALECT", "COLUMNS", "LINES", "FORCE_COLOR", "NO_COLOR"):
    os.environ.pop(name, None)

PACKAGE = Path(gpsspy.__file__).parent


def pytest_report_header():
    return f"gpsspy: {PACKAGE}"


def pytest_configure():
    """From the checkout's root, Python imports the checkout rather than the installed build."""
    if expected := os.environ.get("GPSSPY_EXPECT_BUILD"):
        from gpsspy.engine.run import COMPILED

        found = "compiled" if COMPILED else "pure"
        if found != expected:
            raise pytest.UsageError(f"expected the {expected} build, but {PACKAGE} is {found}")

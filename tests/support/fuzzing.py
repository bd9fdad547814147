"""Shared Hypothesis settings: seeded and quick, or as long as TLSYNTH_FUZZ_EXAMPLES says."""

import os

from hypothesis import HealthCheck, settings


def fuzz(examples):
    at_length = os.environ.get("TLSYNTH_FUZZ_EXAMPLES")
    return settings(
        max_examples=int(at_length or examples),
        derandomize=not at_length,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )

"""Tests that need another program are skipped without it, except in CI."""

import os
import shutil

import pytest


def needs(program):
    """The program's path."""
    return shutil.which(program) or missing(program)


def missing(program):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")

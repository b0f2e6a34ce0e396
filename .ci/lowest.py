"""Print what the build and the tests need, each at the lowest version that we allow."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import tomllib

PYPROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]
# These extras are for developers, so a tool in them need not state a lowest version.
TOOLS = ("test", "lint")


def requirements() -> Iterator[str]:
    extras = PROJECT["optional-dependencies"]
    product = [r for extra in extras if extra not in TOOLS for r in extras[extra]]
    product += PROJECT["dependencies"] + PYPROJECT["build-system"]["requires"]
    for requirement in product:
        if ">=" not in requirement and not is_own_extra(requirement):
            raise SystemExit(f"pyproject.toml gives {requirement} no lowest version: add >=")
    for requirement in product + extras["test"]:
        if not is_own_extra(requirement):
            versions, semicolon, marker = requirement.partition(";")
            yield versions.replace(">=", "==") + semicolon + marker


def is_own_extra(requirement: str) -> bool:
    return bool(re.match(rf"{PROJECT['name']}\[", requirement))


if __name__ == "__main__":
    print(*requirements(), sep="\n")

"""The dependencies that pyproject.toml declares, as another system or an old install sees them."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"


def requirements(extra=None, **system):
    """Those that apply where the markers have these values, without their markers."""
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    lines = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    declared = [(Requirement(line).marker, line.partition(";")[0]) for line in lines]
    return [Requirement(line) for marker, line in declared if not marker or marker.evaluate(system)]


def lower_bounds():
    return [
        f"{requirement.name}=={bound.version}"
        for requirement in requirements()
        for bound in requirement.specifier
        if bound.operator == ">="
    ]

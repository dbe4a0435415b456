"""No system needs a compiler. Run it with `python tasks.py test -m installs`."""

import json
import subprocess
import sys

import pytest
from dependencies import requirements
from packaging.utils import canonicalize_name, parse_wheel_filename
from packaging.version import Version
from transfers import with_slow

SYSTEMS = {
    "win_amd64": {"sys_platform": "win32", "platform_machine": "AMD64"},
    "macosx_14_0_arm64": {"sys_platform": "darwin", "platform_machine": "arm64"},
    "macosx_14_0_x86_64": {"sys_platform": "darwin", "platform_machine": "x86_64"},
}


def pip(*words):
    done = subprocess.run([sys.executable, "-m", "pip", *map(str, words)], capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout


@pytest.mark.installs
@pytest.mark.parametrize("platform", with_slow(SYSTEMS, set(SYSTEMS) - {"win_amd64"}))
def test_the_version_that_pip_chooses_has_a_wheel(platform, tmp_path):
    """Held to wheels, pip falls back on an older version; left alone, it would compile."""
    wanted = requirements("cluster", **SYSTEMS[platform])
    pip("download", "--dest", tmp_path, "--platform", platform, "--only-binary=:all:", *wanted)
    wheels = {parse_wheel_filename(path.name)[:2] for path in tmp_path.iterdir()}
    plan = pip("install", "--quiet", "--dry-run", "--ignore-installed", "--report=-", *wanted)
    packages = [package["metadata"] for package in json.loads(plan)["install"]]
    chosen = {(canonicalize_name(each["name"]), Version(each["version"])) for each in packages}
    assert chosen == wheels

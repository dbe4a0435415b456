"""Damage to the compiled kernels on disk costs one compilation."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
from orbitopt_core.dynamics.kernels.compiling import entry

@entry
def triple(x):
    return 3 * x

print(triple(14), "loaded" if triple.stats.cache_hits else "compiled")
"""


def zero_the_middle(data):
    return data[: len(data) // 2] + bytes(64) + data[len(data) // 2 + 64 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: data[: len(data) // 2]),
        ("nbc", lambda data: data[: len(data) // 2]),
        ("nbc", zero_the_middle),
    ],
    ids=["truncated index", "truncated code", "altered code"],
)
def test_a_damaged_kernel_is_compiled_again_once(tmp_path, suffix, damage):
    def run():
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        done = subprocess.run([sys.executable, script], env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), "damaged" in done.stderr

    script = tmp_path / "kernel.py"
    script.write_text(SCRIPT)
    assert run() == ("42 compiled", False)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert run() == ("42 compiled", True)
    assert run() == ("42 loaded", False)

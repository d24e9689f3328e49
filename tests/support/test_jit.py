"""Compilation on an untried Numba, with a damaged cache, and with the compiler switched off."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from helpers import ROOT, write

from relicli.support import jit

TINY = """
from relicli.support.jit import part, whole

@part(forceinline=True)
def double(x):
    return 2 * x

@whole()
def tiny(x):
    return double(x) + 1
"""


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Imports the kernel again at each call, so that it is loaded from the cache or compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    write("tiny.py", TINY)

    def load():
        spec = importlib.util.spec_from_file_location("tiny", tmp_path / "tiny.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "tiny", module)
        spec.loader.exec_module(module)
        return module.tiny

    return load


def python(*arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


def test_an_untried_numba_compiles_without_the_overrides():
    write("tiny.py", TINY)
    code = "import sys, numba; numba.__version__ = '0.99.0'; import tiny; "
    code += "print(tiny.tiny(3.0), 'relicli.support.linking' in sys.modules)"
    assert python("-c", code, NUMBA_CACHE_DIR="cache").stdout == "7.0 False\n"


def garbled(content):
    middle = len(content) // 2
    return content[:middle] + bytes(byte ^ 0xFF for byte in content[middle : middle + 8]) + content[middle + 8 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "crc"])
def test_a_damaged_cache_is_rebuilt(new_kernel, suffix):
    assert new_kernel()(3.0) == 7
    for damage in (lambda content: content[: len(content) // 2], lambda content: b"", garbled):
        path = next(Path("cache").rglob(f"*.{suffix}"))
        path.write_bytes(damage(path.read_bytes()))
        assert not jit.loads_from_cache(lambda: new_kernel()(3.0))
        assert new_kernel()(3.0) == 7
        assert jit.loads_from_cache(lambda: new_kernel()(3.0))


@pytest.mark.parametrize("model", ["svr", "lstm"])
def test_without_jit_a_model_that_needs_a_kernel_is_refused_in_one_line(model):
    write("spec.yaml", f"dataset: submarine\nmodel: {model}\n")
    ended = python("-m", "relicli", "run", "spec.yaml", "--no-report", "--jobs", "1", NUMBA_DISABLE_JIT="1")
    assert ended.returncode == 2
    assert len(ended.stderr.splitlines()) == 1
    assert "NUMBA_DISABLE_JIT is set" in ended.stderr


def test_without_jit_a_default_forecast_works():
    write("gaps.csv", "gap\n5\n9\n2\n14\n7\n3\n11\n6\n")
    ended = python("-m", "relicli", "forecast", "gaps.csv", "--kind", "gaps", NUMBA_DISABLE_JIT="1")
    assert ended.returncode == 0, ended.stderr

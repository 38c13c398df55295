"""The installed wheel, and the samples."""
import importlib.metadata
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import REPOSITORY, run_script

import normbound

COMMAND = Path(sys.executable).with_name("normbound")
WITHOUT_DOTNET = {"PATH": "/nonexistent", "DOTNET_ROOT": "/nonexistent"}

# glibc then reports what it would on such a processor.
WITHOUT_AVX2 = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2"}

FIRST_CALL = """
    try:
        normbound.bound([[1]])
    except RuntimeError as error:
        print(error)"""


def command(*arguments, **environment):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, env={**os.environ, **environment})


def numbers_from(sample):
    printed = subprocess.check_output([sys.executable, REPOSITORY / "samples" / sample], text=True)
    return [float(number) for number in re.findall(r"\d+\.\d+(?:e[+-]\d+)?|\d+e[+-]\d+", printed)]


def test_the_wheel_is_what_is_tested():
    assert REPOSITORY not in Path(normbound.__file__).resolve().parents
    assert Path(normbound.__file__).with_name("py.typed").exists()


def test_numpy_is_the_only_dependency():
    assert importlib.metadata.requires("normbound") == ["numpy>=1.24"]
    assert run_script("""
        import sys
        normbound.bound(np.eye(2))
        normbound.bound(normbound.operator((2, 2), np.negative, np.negative))
        print({"scipy", "torch"} & sys.modules.keys())""", **WITHOUT_DOTNET) == "set()"


def test_the_command_needs_no_dotnet_and_keeps_its_exit_status():
    done = command("estimate", REPOSITORY / "samples" / "laplacian.mtx", "--json", "--at-most", "7", **WITHOUT_DOTNET)
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (1, "above")
    assert command("--version").stdout.startswith(normbound.__version__)


def test_the_notices_name_all_that_is_linked_in():
    notices = importlib.metadata.distribution("normbound").read_text("licenses/THIRD-PARTY-NOTICES.txt")
    graph = json.loads((REPOSITORY / "src" / "Cli" / "obj" / "project.assets.json").read_text())["libraries"]
    linked = [name.replace("/", " ") for name, library in graph.items() if library["type"] == "package"]
    assert any(name.startswith("CSparse") for name in linked)
    for words in [*linked, "The .NET runtime", "GNU LESSER GENERAL PUBLIC LICENSE"]:
        assert words in notices


def test_a_processor_without_avx2_gets_a_sentence():
    assert run_script(FIRST_CALL, **WITHOUT_AVX2).startswith("NormBound needs a processor with AVX2")
    done = command("--version", **WITHOUT_AVX2)
    assert done.returncode == 2
    assert done.stderr.startswith("error: NormBound needs a processor with AVX2")


@pytest.mark.parametrize("pretence, name", [
    ("sys.platform = 'darwin'", "darwin"),
    ("os.uname = lambda: types.SimpleNamespace(machine='aarch64')", "Linux on aarch64"),
    ("os.confstr = lambda name: None", "Linux without glibc"),
    ("os.confstr = lambda name: 'glibc 2.28'", "glibc 2.28")])
def test_another_platform_gets_a_sentence(pretence, name):
    said = run_script("import os, sys, types", pretence, FIRST_CALL)
    assert said == f"NormBound is built only for Linux on x86-64 with glibc 2.34 or later, and this is {name}."


def test_the_safe_step_deblurs_where_that_of_power_iterations_diverges():
    _, safe_error, _, other_error = numbers_from("deblur.py")
    assert safe_error < 0.3
    assert other_error > 1e3


def test_the_sample_of_a_jacobian_attains_its_bound():
    lower, upper, stretch = numbers_from("torch_jacobian.py")
    assert lower - 0.002 <= stretch <= upper <= 1.01 * lower + 0.001

"""Hatchling's hook: compiles the library and the tool, and puts them and their licence notices in the wheel."""
import os
import re
import runpy
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NATIVE_PACKAGE = "_normbound_native"
PROJECTS = ("Native", "Cli")
BINARIES = ("libnormbound.so", "normbound")
NEEDS_SDK = "Building NormBound needs the .NET 10 SDK, from https://dotnet.microsoft.com/download."


class NativeHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        machine = runpy.run_path(str(root / "python" / "src" / NATIVE_PACKAGE / "machine.py"))
        reason = machine["platform_obstacle"]() or missing_tool(root)
        if reason is not None:
            raise SystemExit(reason)
        if version == "editable":
            raise SystemExit("NormBound cannot be installed as editable: its compiled parts exist only in a wheel.")

        self.scratch = tempfile.TemporaryDirectory(prefix="normbound-wheel-")
        built = Path(self.scratch.name)
        for project in PROJECTS:
            publish(root / "src" / project, built)
        write_notices = runpy.run_path(str(root / "python" / "wheel" / "notices.py"))["write"]
        notices = write_notices([built / "work" / "obj" / f"NormBound.{project}" for project in PROJECTS], built)

        for name in (*BINARIES, "normbound.h"):
            build_data["force_include"][str(built / "out" / name)] = f"{NATIVE_PACKAGE}/{name}"
        licences = f"normbound-{self.metadata.version}.dist-info/licenses"
        build_data["force_include"][str(notices)] = f"{licences}/{notices.name}"
        major, minor = max(machine["LEAST_GLIBC"], *(needed_glibc(built / "out" / name) for name in BINARIES))
        build_data["tag"] = f"py3-none-manylinux_{major}_{minor}_x86_64"
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def missing_tool(root: Path) -> str | None:
    if shutil.which("dotnet") is None:
        return NEEDS_SDK

    # In the root, dotnet fails if it has no SDK that global.json allows.
    if subprocess.run(["dotnet", "--version"], cwd=root, capture_output=True).returncode:
        return NEEDS_SDK
    if shutil.which("clang") is None and shutil.which("gcc") is None:
        return "Building NormBound needs clang or gcc, to link it."
    return None


def publish(project: Path, built: Path) -> None:
    """Builds outside the checkout, and leaves no server running that would keep pip's pipes open."""
    command = ["dotnet", "publish", str(project), "-p:PublishAot=true", "--artifacts-path", str(built / "work"),
               "--output", str(built / "out"), "--disable-build-servers", "--verbosity", "quiet",
               # A newer SDK's warnings must not stop a user's installation.
               "-p:TreatWarningsAsErrors=false", "-p:RunAnalyzersDuringBuild=false"]
    quiet = {"DOTNET_NOLOGO": "1", "DOTNET_CLI_TELEMETRY_OPTOUT": "1"}
    if subprocess.run(command, cwd=project, env={**quiet, **os.environ}).returncode:
        raise SystemExit(f"The .NET SDK could not compile {project.name}. Its messages are above.")


def needed_glibc(binary: Path) -> tuple[int, int]:
    """The linker binds each function to its newest version, so a newer system makes a wheel that needs one."""
    return max((int(major), int(minor)) for major, minor in re.findall(rb"\0GLIBC_(\d+)\.(\d+)", binary.read_bytes()))

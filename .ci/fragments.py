"""Usage: fragments.py SCRATCH

Compiles every C# and F# block of the README and the docs against the built libraries. Each block stands alone, apart
from the names that tests/Fragments declares for it. A block of Python is run.
"""
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
GIVEN = REPOSITORY / "tests" / "Fragments"
LIBRARIES = REPOSITORY / "src" / "Cli" / "bin" / "Debug" / "net10.0"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
USING = re.compile(r"^using [\w.]+;$", re.MULTILINE)
PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
  </PropertyGroup>
  <ItemGroup>
    <Reference Include="{libraries}/NormBound.*.dll;{libraries}/MathNet.Numerics.dll" />
    {sources}
  </ItemGroup>
</Project>
"""


@dataclass
class Fragment:
    page: Path
    line: int
    language: str
    code: str


def find() -> list[Fragment]:
    fragments = []
    for page in [*REPOSITORY.glob("*.md"), *sorted((REPOSITORY / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8")
        for block in BLOCK.finditer(text):
            fragments.append(Fragment(page, text.count("\n", 0, block.start(2)) + 1, block[1], block[2]))
    return fragments


def as_csharp(name: str, fragment: Fragment) -> str:
    """A method of its own. A whole program may return a status, so every method may."""
    usings = "\n".join(USING.findall(fragment.code))
    body = USING.sub("", fragment.code)
    ending = "" if re.search(r"^return ", body, re.MULTILINE) else "return 0;"
    return (f'{usings}\nclass {name} : Given {{ static int Run() {{\n#line {fragment.line} "{fragment.page}"\n'
            f"{body}{ending} }} }}\n")


def as_fsharp(name: str, fragment: Fragment) -> str:
    return f'module {name}\nopen NormBound\nopen Given\n# {fragment.line} "{fragment.page}"\n{fragment.code}'


def build(folder: Path, extension: str, sources: dict[str, str]) -> None:
    folder.mkdir(parents=True)
    shutil.copy(GIVEN / f"Given.{extension}", folder)
    for name, source in sources.items():
        (folder / f"{name}.{extension}").write_text(source, encoding="utf-8")

    # F# compiles only the files that are listed, in their order.
    listed = "".join(f'<Compile Include="{name}.fs" />' for name in ["Given", *sources]) if extension == "fs" else ""
    (folder / f"fragments.{extension}proj").write_text(PROJECT.format(libraries=LIBRARIES, sources=listed))
    subprocess.run(["dotnet", "build", str(folder), "--verbosity", "quiet"], check=True)


def main() -> int:
    fragments = find()
    for fragment in fragments:
        if fragment.language == "python":
            subprocess.run([sys.executable, "-c", fragment.code], check=True)
        elif fragment.language not in ("csharp", "fsharp", "text"):
            print(f"{fragment.page}:{fragment.line}: mark it as csharp, fsharp, python or text.", file=sys.stderr)
            return 1

    for language, extension, wrap in (("csharp", "cs", as_csharp), ("fsharp", "fs", as_fsharp)):
        own = [fragment for fragment in fragments if fragment.language == language]
        if not own:
            print(f"No {language} block was found.", file=sys.stderr)
            return 1
        sources = {f"Fragment{number}": wrap(f"Fragment{number}", fragment) for number, fragment in enumerate(own)}
        build(Path(sys.argv[1]) / language, extension, sources)
        print(f"{len(own)} {language} blocks compile.")
    return 0


if __name__ == "__main__":
    sys.exit(main())

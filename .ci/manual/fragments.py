"""Usage: fragments.py SCRATCH

Compiles, against the built libraries, the manual's C# and F# blocks that examples.py does not run. Each block stands
alone, apart from the names that tests/Fragments declares for C#.
"""
import re
import shutil
import subprocess
import sys
from pathlib import Path

from pages import REPOSITORY, Block, all_pages, blocks_of

GIVEN = REPOSITORY / "tests" / "Fragments" / "Given.cs"
LIBRARIES = REPOSITORY / "src" / "Cli" / "bin" / "Debug" / "net10.0"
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


def as_csharp(name: str, fragment: Block) -> str:
    """A method of its own. A whole program may return a status, so every method may."""
    usings = "\n".join(USING.findall(fragment.code))
    body = USING.sub("", fragment.code)
    ending = "" if re.search(r"^return ", body, re.MULTILINE) else "return 0;"
    return (f'{usings}\nclass {name} : Given {{ static int Run() {{\n#line {fragment.line} "{fragment.page}"\n'
            f"{body}{ending} }} }}\n")


def as_fsharp(name: str, fragment: Block) -> str:
    return f'module {name}\n# {fragment.line} "{fragment.page}"\n{fragment.code}'


def build(folder: Path, extension: str, sources: dict[str, str]) -> None:
    folder.mkdir(parents=True)
    if extension == "cs":
        shutil.copy(GIVEN, folder)
    for name, source in sources.items():
        (folder / f"{name}.{extension}").write_text(source, encoding="utf-8")

    # F# compiles only the files that are listed, in their order.
    listed = "".join(f'<Compile Include="{name}.fs" />' for name in sources) if extension == "fs" else ""
    (folder / f"fragments.{extension}proj").write_text(PROJECT.format(libraries=LIBRARIES, sources=listed))
    subprocess.run(["dotnet", "build", str(folder), "--verbosity", "quiet"], check=True)


def main() -> int:
    fragments = [block for page in all_pages() for block in blocks_of(page) if block.file is None]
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

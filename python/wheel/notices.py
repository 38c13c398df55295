"""The licence notices of all that is linked into the wheel's binaries, from what the build has restored."""
import json
import re
from pathlib import Path
from xml.etree import ElementTree

LICENCES = Path(__file__).resolve().parent / "licences"

# The compiler's package has the licence and the notices of the runtime that it links in.
RUNTIME = "Microsoft.DotNet.ILCompiler"
ONLY_FOR_BUILDING = "Microsoft.NET.ILLink.Tasks"
OWN_NOTICE = re.compile(r"licen[cs]e|notice", re.IGNORECASE)

INTRODUCTION = """\
NormBound's library (libnormbound.so) and tool (normbound) are linked statically with the software below.

CSparse.NET, a port of CSparse by Timothy A. Davis, is under the GNU Lesser General Public License 2.1. You may change
it, and link NormBound with your version. To do so, take NormBound's source of this version, name your package of
CSparse in Directory.Packages.props, and run `pip wheel .`."""


def write(restored_projects: list[Path], folder: Path) -> Path:
    packages: dict[str, Path] = {}
    for project in restored_projects:
        packages.update(packages_of(project / "project.assets.json"))
    if RUNTIME not in packages:
        raise SystemExit(f"The build restored no {RUNTIME}, so the notices of .NET would be missing.")

    sections = [INTRODUCTION, *(notice(name, packages[name]) for name in sorted(packages, key=str.lower))]
    path = folder / "THIRD-PARTY-NOTICES.txt"
    path.write_text(f"\n\n{'=' * 80}\n\n".join(sections) + "\n", encoding="utf-8")
    return path


def packages_of(assets: Path) -> dict[str, Path]:
    graph = json.loads(assets.read_text(encoding="utf-8"))
    packages = {}
    for key, library in graph["libraries"].items():
        name = key.split("/")[0]
        if library["type"] == "package" and name != ONLY_FOR_BUILDING:
            places = [Path(cache) / library["path"] for cache in graph["packageFolders"]]
            packages[name] = next(place for place in places if place.is_dir())
    return packages


def notice(name: str, package: Path) -> str:
    manifest = ElementTree.parse(package / f"{name.lower()}.nuspec")

    def field(tag: str) -> str:
        return manifest.findtext(f"{{*}}metadata/{{*}}{tag}", default="")

    licence = LICENCES / f"{field('license')}.txt"
    if not licence.is_file():
        raise SystemExit(f"{name} is under the licence '{field('license')}', whose text is not in {LICENCES}.")

    title = "The .NET runtime and libraries" if name == RUNTIME else name
    repository = manifest.find("{*}metadata/{*}repository")
    source = field("projectUrl") if repository is None else repository.get("url", field("projectUrl"))
    head = [f"{title} {field('version')} ({field('license')})", f"By {field('authors')}", field("copyright"), source]
    own_files = [file for file in sorted(package.iterdir()) if file.is_file() and OWN_NOTICE.search(file.name)]
    texts = [file.read_text(encoding="utf-8-sig", errors="replace").strip() for file in [licence, *own_files]]
    return "\n\n".join(["\n".join(line for line in head if line), *texts])

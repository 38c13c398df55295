"""The manual's pages, and the fenced blocks in them. CONTRIBUTING.md says what each kind of block is for."""
import re
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent.parent
LANGUAGES = ("console", "sh", "python", "csharp", "fsharp")
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SAVED_AS = re.compile(r"\bas\s`([\w./]+)`:\s*\Z")


@dataclass(frozen=True)
class Block:
    """`file` is the name under which the sentence before the block tells the reader to save it, if it does."""

    page: Path
    line: int
    language: str
    code: str
    file: str | None

    @property
    def place(self) -> str:
        return f"{self.page.relative_to(REPOSITORY)}:{self.line}"


def all_pages() -> list[Path]:
    return sorted([*REPOSITORY.glob("*.md"), *(REPOSITORY / "docs").rglob("*.md")])


def blocks_of(page: Path) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    blocks = []
    for fenced in FENCED.finditer(text):
        saved_as = SAVED_AS.search(text, 0, fenced.start())
        line = text.count("\n", 0, fenced.start(2)) + 1
        block = Block(page, line, fenced[1], fenced[2], saved_as[1] if saved_as else None)
        if block.language not in LANGUAGES:
            raise SystemExit(f"{block.place}: mark the block as one of {', '.join(LANGUAGES)}.")
        blocks.append(block)
    return blocks

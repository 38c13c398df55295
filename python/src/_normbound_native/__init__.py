"""The compiled parts of NormBound. They have a package of their own so that the command starts without NumPy."""
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
LIBRARY = FOLDER / "libnormbound.so"
TOOL = FOLDER / "normbound"

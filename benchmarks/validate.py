"""Print every table of docs/validation.md, and renew its pictures. Takes about an hour.

DATA_DIR holds the third-party test data, which are not in this repository: see that page.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_DIR")
    data = parser.parse_args().data
    if not (data / "peer-columns").is_dir():
        parser.error(f"{data} has no folder peer-columns")
    sets = sorted(data.glob("peer-*"))
    with tempfile.TemporaryDirectory() as out:
        for script, *arguments in (
            ("validate_half_column.py", "--pictures"),
            ("validate_confinement.py", data),
            ("tied_rectangles.py",),
            ("tied_circles.py",),
            ("peer_columns.py", *sets, "--out", out, "--leave-out"),
            ("peer_columns.py", *sets, "--out", out, "--bricks", "--draw", 8, "--seed", 1),
        ):
            print(f"\n## {script}\n", flush=True)
            subprocess.run([sys.executable, HERE / script, *map(str, arguments)], check=True)


if __name__ == "__main__":
    main()

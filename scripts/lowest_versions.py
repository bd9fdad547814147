"""Print each run-time dependency pinned to the lowest version that `pyproject.toml` allows, for `pip -c`."""

import re
import tomllib
from pathlib import Path


def main() -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    for requirement in [*project["dependencies"], *project["optional-dependencies"]["dask"]]:
        floor = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
        if floor is None:
            raise SystemExit(f"{requirement} declares no lowest version")
        print(f"{floor[1]}=={floor[2]}")


if __name__ == "__main__":
    main()

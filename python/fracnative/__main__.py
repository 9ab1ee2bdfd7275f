"""python -m fracnative: looks after the native libraries."""

import argparse
import sys

from . import _jobs, _shims
from ._errors import MissingLibraryError


def _doctor() -> None:
    for name, library in _jobs.run(None, "libraries").answer.items():
        found = [library[field] for field in ("path", "version", "variant") if library[field]]
        print(f"{name}: " + (", ".join(found) if library["found"] else "not found; " + "; ".join(library["tried"])))


def _main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fracnative")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("doctor", help="list the native libraries that this Python finds")
    commands.add_parser("rebuild-shims", help="bind the package to the libraries that are installed now")
    commands.add_parser("c-folder", help="print the folder of libfracnative.so and libfracnative.h")
    command = parser.parse_args().command
    try:
        if command == "doctor":
            _doctor()
        else:
            print(_shims.HOME if command == "c-folder" else f"Built the shims in {_shims.rebuild()}")
    except (MissingLibraryError, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 4
    return 0


if __name__ == "__main__":
    sys.exit(_main())

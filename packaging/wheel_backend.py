"""Builds the wheel, for pip (PEP 517) and for `./build.sh pack`. It needs only Python's standard library.

python3 packaging/wheel_backend.py FOLDER     packs what `./build.sh c-library` has built
"""

import base64
import hashlib
import re
import subprocess
import sys
import sysconfig
import tarfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall("<Version>(.+)</Version>", (ROOT / "Directory.Build.props").read_text("utf-8"))[0]
NAME = f"{PROJECT['name']}-{VERSION}"

# The library is loaded by ctypes, so one wheel serves every Python 3.
TAG = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Compiles the library and the shims, and packs them with the package."""
    if sys.platform != "linux":
        sys.exit("The Python package of FracNative runs only on Linux; on Windows, use WSL.")
    subprocess.run(["bash", ROOT / "build.sh", "--no-install", "c-library"], check=True)
    return pack(Path(wheel_directory))


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Lets pip resolve the dependencies before the long compilation."""
    folder = Path(metadata_directory, f"{NAME}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_bytes(metadata())
    return folder.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Packs the files that git tracks."""
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True, text=True).stdout
    path, info = Path(sdist_directory, f"{NAME}.tar.gz"), Path(sdist_directory, "PKG-INFO")
    info.write_bytes(metadata())
    with tarfile.open(path, "w:gz") as archive:
        archive.add(info, f"{NAME}/PKG-INFO")
        for name in listing.rstrip("\0").split("\0"):
            archive.add(ROOT / name, f"{NAME}/{name}")
    info.unlink()
    return path.name


def metadata() -> bytes:
    extras = PROJECT["optional-dependencies"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {PROJECT['name']}",
        f"Version: {VERSION}",
        f"Summary: {PROJECT['description']}",
        f"License: {PROJECT['license']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"Requires-Dist: {needed}" for needed in PROJECT["dependencies"]),
        *(f"Provides-Extra: {extra}" for extra in extras),
        *(f'Requires-Dist: {needed}; extra == "{extra}"' for extra in extras for needed in extras[extra]),
        "Description-Content-Type: text/markdown",
        "",
        (ROOT / PROJECT["readme"]).read_text("utf-8"),
    ]
    return "\n".join(lines).encode()


def read(folder: Path, patterns: list[str], prefix: str) -> dict[str, bytes]:
    paths = sorted(path for pattern in patterns for path in folder.glob(pattern) if path.is_file())
    return {f"{prefix}/{path.relative_to(folder)}": path.read_bytes() for path in paths}


def pack(folder: Path) -> str:
    """Writes the wheel, and returns its name."""
    sources = read(ROOT, ["CMake*", "cmake/*", "native/**/*"], "fracnative/lib/shim-sources")
    wheel = f"Wheel-Version: 1.0\nGenerator: wheel_backend\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    files = {
        **read(ROOT / "python/fracnative", ["*.py", "py.typed"], "fracnative"),
        **read(ROOT / "artifacts/c", ["*"], "fracnative/lib"),
        **sources,
        "fracnative/lib/shim-sources/digest.txt": hashlib.sha256(b"".join(sources.values())).hexdigest().encode(),
        **read(ROOT, ["LICENSE"], f"{NAME}.dist-info"),
        f"{NAME}.dist-info/METADATA": metadata(),
        f"{NAME}.dist-info/WHEEL": wheel.encode(),
    }
    record = [
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},{len(data)}\n"
        for name, data in files.items()
    ]
    files[f"{NAME}.dist-info/RECORD"] = "".join([*record, f"{NAME}.dist-info/RECORD,,\n"]).encode()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{NAME}-{TAG}.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name.endswith(".so") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return path.name


if __name__ == "__main__":
    pack(Path(sys.argv[1]))

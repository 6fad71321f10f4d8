"""The Python that the Windows build carries: python.org's embeddable package."""

import hashlib
import shutil
import urllib.request
import zipfile
from http.client import HTTPException
from pathlib import Path

from installer import HERE, BuildError

VERSION = "3.13.15"
SHA256 = "d1f04d990aee1253d8569e8e5104e30fa9f5fa830899f14843448872d936a2cf"

MINOR = VERSION.rpartition(".")[0]
STEM = f"python{MINOR.replace('.', '')}"
ARCHIVE = f"python-{VERSION}-embed-amd64.zip"
ADDRESS = f"https://www.python.org/ftp/python/{VERSION}/{ARCHIVE}"

RUNTIME = Path("runtime")
PACKAGES = RUNTIME / "packages"
"""Both are inside the payload."""


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def verified_archive(downloads: Path, given: Path | None = None) -> Path:
    archive = given or downloads / ARCHIVE
    if not given and not (archive.is_file() and sha256_of(archive) == SHA256):
        _download(archive)
    if (found := sha256_of(archive)) != SHA256:
        raise BuildError(f"{archive} has the SHA-256 {found}, but {SHA256} is pinned. Take {ADDRESS} again.")
    return archive


def _download(archive: Path) -> None:
    archive.parent.mkdir(parents=True, exist_ok=True)
    try:
        with urllib.request.urlopen(ADDRESS, timeout=60) as source, archive.open("wb") as target:
            shutil.copyfileobj(source, target)
    except (OSError, HTTPException) as error:
        raise BuildError(f"{ADDRESS} could not be fetched: {error}. Bring a copy, and pass it as --python.") from error


def unpack(archive: Path, payload: Path) -> None:
    """Unpacks Python so that it sees only the payload's libraries.

    `import site` runs our sitecustomize. It would also run the user's own .pth files, so every launcher passes -s.
    """
    folder = payload / RUNTIME
    try:
        with zipfile.ZipFile(archive) as content:
            content.getinfo(f"{STEM}.dll")
            content.extractall(folder)
    except (zipfile.BadZipFile, KeyError):
        raise BuildError(f"{archive} is not an embeddable Python {MINOR}. It should be like {ADDRESS}") from None
    (folder / f"{STEM}._pth").write_text(f"{STEM}.zip\n.\n{PACKAGES.name}\nimport site\n", encoding="ascii")
    for name in ("sitecustomize.py", "user_path.py"):
        shutil.copyfile(HERE / "shipped" / name, folder / name)

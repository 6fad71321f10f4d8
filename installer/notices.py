"""The licences of everything in the payload, and the page that a user reads first."""

import re
import shutil
from importlib.metadata import Distribution, PackagePath, distribution, distributions
from pathlib import Path

from installer import HERE, PROJECT
from installer.runtime import PACKAGES, RUNTIME

_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def licence_files(wheel: Distribution) -> list[PackagePath]:
    listed = [path for path in wheel.files or () if path.parts[0].endswith(".dist-info")]
    return [path for path in listed if _LICENCE.search(str(path)) and Path(path.locate()).is_file()]


def write_notices(payload: Path) -> None:
    folder = payload / "licences"
    shutil.copytree(HERE / "licences", folder)
    shutil.copyfile(PROJECT / "LICENSE", folder / "PFSCM.txt")
    shutil.copyfile(payload / RUNTIME / "LICENSE.txt", folder / "Python.txt")
    shutil.copyfile(Path(licence_files(distribution("distlib"))[0].locate()), folder / "distlib.txt")
    shutil.copyfile(HERE / "shipped" / "README.txt", payload / "README.txt")
    wheels = sorted(distributions(path=[str(payload / PACKAGES)]), key=lambda wheel: wheel.name.lower())
    with (folder / "README.txt").open("a", encoding="utf-8") as index:
        for wheel in wheels:
            places = sorted({path.parts[0] for path in licence_files(wheel)})
            index.write(f"{wheel.name} {wheel.version}: {_licence_name(wheel)}, in {', '.join(places)}\n")


def _licence_name(wheel: Distribution) -> str:
    names = [
        *wheel.metadata.get_all("License-Expression", []),
        *(line.rpartition(":: ")[2] for line in wheel.metadata.get_all("Classifier", []) if line.startswith("License")),
        *wheel.metadata.get_all("License", []),
    ]
    return names[0].splitlines()[0] if names else "its licence"

"""Takes out of the libraries what PFSCM never loads."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from installer.binaries import SUFFIXES, read_binary

_UNUSED = (
    "bin",
    "Scripts",
    "*.dist-info/direct_url.json",
    "pyqtgraph/examples",
    "numpy/_core/include",
    # The kernels run on our own threads, and these two need DLLs that Windows lacks.
    "numba/np/ufunc/omppool.*",
    "numba/np/ufunc/tbbpool.*",
    *(f"{library}/**/tests" for library in ("numba", "numpy", "pandas", "scipy", "llvmlite", "colorama")),
    *(f"**/*.{suffix}" for suffix in ("a", "lib", "pxd", "pyi", "pyx", "whl")),
)
_PYQTGRAPH_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")
QT_PLUGINS = (
    "iconengines/qsvgicon",
    "imageformats/qico",
    "imageformats/qjpeg",
    "imageformats/qsvg",
    "platforms/qoffscreen",
    "platforms/qwindows",
    "styles/qmodernwindowsstyle",
)
_QT_IMPORT = re.compile(r"^\s*(?:from|import) PySide6\b(.*)", re.MULTILINE)


def prune(packages: Path) -> None:
    for pattern in _UNUSED:
        _remove(packages.glob(pattern))
    _prune_qt(packages)


def qt_modules(packages: Path) -> set[str]:
    """Those that the window or its plots import."""
    sources = [path.read_text(encoding="utf-8") for path in (packages / "pfscm_desktop").rglob("*.py")]
    lines = [line for source in sources for line in _QT_IMPORT.findall(source)]
    return {*_PYQTGRAPH_MODULES, *(module for line in lines for module in re.findall(r"^\W*(?:import )?(Qt\w+)", line))}


def _prune_qt(packages: Path) -> None:
    qt, bindings = packages / "PySide6", packages / "shiboken6"
    libraries = {path.name.lower(): path for folder in (qt, bindings) for path in folder.glob("*.dll")}
    waiting = [
        bindings / "Shiboken.pyd",
        *(qt / f"{module}.pyd" for module in qt_modules(packages)),
        *(qt / "plugins" / f"{plugin}.dll" for plugin in QT_PLUGINS),
    ]
    needed: set[Path] = set()
    while waiting:
        if (path := waiting.pop()) not in needed:
            needed.add(path)
            waiting += [libraries[name] for name in read_binary(path).imports if name in libraries]
    for folder in (qt, bindings):
        _remove(path for path in folder.iterdir() if path.is_dir() and path.name not in ("plugins", "support"))
        _remove(path for path in folder.rglob("*") if path.suffix in SUFFIXES and path not in needed)
    _remove(folder for folder in (qt / "plugins").iterdir() if not any(folder.iterdir()))


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)

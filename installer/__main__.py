"""Builds the Windows setup and the portable zip into dist/."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from installer import PROJECT, BuildError, archives, payload, runtime
from installer.check import check_payload
from pfscm_engine import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.check:
            _check(options.check)
        else:
            _build(options)
    except (BuildError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def _build(options: argparse.Namespace) -> None:
    archives.makensis()
    work, out = options.work.resolve() / "pfscm-installer", options.out.resolve()
    python = options.trial_python or runtime.verified_archive(work / "downloads", options.python)
    folder = work / "PFSCM"
    if folder.exists():
        shutil.rmtree(folder)
    print("Gathering Python, the libraries and PFSCM.", flush=True)
    payload.assemble(folder, python, work)
    _check(folder)
    if options.payload_only:
        return
    print("Compressing. This takes a few minutes.", flush=True)
    out.mkdir(parents=True, exist_ok=True)
    stem = f"PFSCM-{__version__}{'-trial' if options.trial_python else ''}"
    archives.write_zip(folder, portable := out / f"{stem}-portable.zip")
    archives.write_setup(folder, setup := out / f"{stem}-setup.exe", work)
    for product in (portable, setup):
        print(f"{product}: {product.stat().st_size / 1e6:.1f} MB, SHA-256 {runtime.sha256_of(product)}")


def _check(folder: Path) -> None:
    report = check_payload(folder)
    print("\n".join(report.facts), flush=True)
    if report.faults:
        raise BuildError("\n  ".join([f"{folder} would not work on Windows:", *report.faults]))
    print(f"{folder} passes the check.", flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python launch.py installer", description=__doc__)
    python = parser.add_mutually_exclusive_group()
    python.add_argument("--python", type=Path, metavar="ZIP", help=f"your copy of {runtime.ARCHIVE}, to skip its fetch")
    python.add_argument(
        "--trial-python",
        type=Path,
        metavar="ZIP",
        help=f"any embeddable Python {runtime.MINOR}, unverified; the results are named as trials, not for users",
    )
    parser.add_argument("--payload-only", action="store_true", help="gather and check, but do not compress")
    parser.add_argument("--check", type=Path, metavar="FOLDER", help="only check an installed or unpacked copy")
    parser.add_argument("--out", type=Path, default=PROJECT / "dist", metavar="FOLDER", help="instead of dist/")
    parser.add_argument("--work", type=Path, default=PROJECT / "build", metavar="FOLDER", help="instead of build/")
    return parser


if __name__ == "__main__":
    sys.exit(main())

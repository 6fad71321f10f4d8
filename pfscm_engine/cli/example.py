"""Write a built-in network to a workbook."""

import argparse
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console, destination
from pfscm_engine.cli.console import ExitStatus


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", choices=engine.EXAMPLES, help="one of the examples below")
    parser.add_argument("--out", metavar="NETWORK.xlsx", type=Path, required=True, help="a new workbook to write")
    parser.epilog = "examples:\n" + "\n".join(f"  {name:<18}{about}" for name, about in engine.EXAMPLES.items())


def run(options: argparse.Namespace) -> ExitStatus:
    network, out = engine.example(options.name), options.out
    destination.require_writable(out)
    if not destination.is_taken(out):
        try:
            engine.write_network(network, out)
        except OSError as error:
            raise engine.InputError(f"--out: {error}") from error
        console.out(f"Wrote {out}")
    elif _holds(out, network):
        console.out(f"{out} already holds this example, and is left as it is.")
    else:
        raise engine.InputError(f'--out: "{out}" exists, and would be lost. Give another name, or delete it first.')
    return ExitStatus.DONE


def _holds(path: Path, network: engine.Network) -> bool:
    from pfscm_engine.excel.network_reader import open_workbook

    try:
        return path.is_file() and open_workbook(path).network == network
    except engine.InputError:
        return False

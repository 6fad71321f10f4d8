"""Runs in mealpy's own environment, which holds an older numpy and nothing of PFSCM.

It writes each position to standard output and reads its fitness from standard input, as 64-bit floats.
"""

import sys

import numpy as np
from mealpy import WOA, FloatVar
from measuring import measure


def fitness(position: np.ndarray) -> float:
    sys.stdout.buffer.write(position.astype(np.float64, copy=False).tobytes())
    sys.stdout.buffer.flush()
    return float(np.frombuffer(sys.stdin.buffer.read(8))[0])


def hunt(start_file: str, epochs: int, time_limit: float) -> None:
    given = np.load(start_file)
    problem = {"bounds": FloatVar(lb=given["lower"], ub=given["upper"]), "obj_func": fitness, "log_to": None}
    whales = WOA.OriginalWOA(epoch=epochs, pop_size=len(given["starts"]))
    whales.solve(problem, termination={"max_time": time_limit}, starting_solutions=given["starts"], seed=1)


if __name__ == "__main__":
    start_file, report_file, epochs, time_limit = sys.argv[1:]
    run = measure(hunt, start_file, int(epochs), float(time_limit))
    np.save(report_file, [run.seconds, run.peak_megabytes or 0])

"""What a command tells the script that called it."""

from enum import IntEnum


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NOT_MET = 3
    INTERRUPTED = 130

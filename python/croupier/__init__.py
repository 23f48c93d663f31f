"""Runs a simulation's replications, here or on a cluster, until its means are as precise as you ask.

    result = croupier.run(simulate, sweep={"servers": [2, 3]}, precision={"relative": 0.01})
    result.to_pandas()

The work is done by the croupier binary, which this package calls.
"""

from ._errors import Error, ReplicationError, StudyError, StudyWarning
from ._result import Result
from ._run import Job, run, submit
from ._study import Expression

__all__ = ["Error", "Expression", "Job", "ReplicationError", "Result", "StudyError", "StudyWarning", "run", "submit"]

for _public in (Error, ReplicationError, StudyError, StudyWarning):
    _public.__module__ = __name__  # A traceback then names it as callers do.

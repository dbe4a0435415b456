"""Imported by the fork server, or by a spawned process, so that tasks find the kernels loaded."""

import gc

import orbitopt_core.jobs.runners.processes  # noqa: F401
from orbitopt_core.jobs.storage.keys import code_version
from orbitopt_core.studies.solve import warm_up

warm_up()
code_version()
gc.freeze()  # or a forked process's first collection would copy every page of the heap

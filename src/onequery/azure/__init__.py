"""Planning and running jobs on Azure Quantum. docs/azure.md is the walk-through."""

from onequery.azure.listing import cancel, jobs, targets
from onequery.azure.planning import plan
from onequery.azure.running import result, submit
from onequery.backends.azure.jobs import JobError

__all__ = ["JobError", "cancel", "jobs", "plan", "result", "submit", "targets"]

"""Leaves plans with a server, as jobs that outlive the connection. docs/jobs.md describes them.

with Jobs.connect("127.0.0.1:50053") as jobs:
    job = jobs.wait(jobs.submit(plant, cells=3).id)
    report = jobs.file(job.id, "report.html")
"""

from cellplan.jobs._async_jobs import AsyncJobs
from cellplan.jobs._async_scenarios import AsyncScenarios
from cellplan.jobs._job import Delivery, Job
from cellplan.jobs._jobs import Jobs
from cellplan.jobs._scenarios import Scenarios

__all__ = ["AsyncJobs", "AsyncScenarios", "Delivery", "Job", "Jobs", "Scenarios"]

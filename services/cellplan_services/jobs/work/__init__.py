"""Plans the jobs that are queued, as workflows of DBOS."""

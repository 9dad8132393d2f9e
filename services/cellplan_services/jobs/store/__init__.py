"""Where jobs, their input and their files are kept: SQLite or Postgres."""

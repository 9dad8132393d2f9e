"""Runs operations: as jobs, and behind a gRPC server. It knows nothing of planning."""

"""Runs operations: on a thread, and behind a gRPC server. It knows nothing of planning."""

"""Stubs generated from protos/cellplan/v1 by `make stubs`."""

"""Keeps plans as jobs. It holds no planning arithmetic: it calls the solvers as any client would.

web/        the HTTP routes, their description, and the planner's page
operations  what each call does, by HTTP or by gRPC
scenarios/  the same for scenarios
intake/     a request to a plant, or to its faults
work/       the durable workflow that plans a job
webhooks/   the call that tells of a job's end
store/      the tables
"""

"""What a replica tells Prometheus."""

from collections.abc import Collection

import grpc
import prometheus_client as prometheus

from cellplan_services.runtime.admission import Admission

_SECONDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)


class Metrics:
    def __init__(self, lanes: Collection[Admission]) -> None:
        self.registry = registry = prometheus.CollectorRegistry()
        prometheus.ProcessCollector(registry=registry)
        self._calls = prometheus.Counter(
            "cellplan_calls", "Calls that have ended.", ["method", "code"], registry=registry
        )
        self._seconds = prometheus.Histogram(
            "cellplan_call_seconds",
            "The time of an answered call, with its wait for a turn.",
            ["method"],
            buckets=_SECONDS,
            registry=registry,
        )
        running = prometheus.Gauge("cellplan_calls_running", "Calls at work.", registry=registry)
        running.set_function(lambda: sum(lane.running for lane in lanes))
        waiting = prometheus.Gauge("cellplan_calls_waiting", "Calls in line.", registry=registry)
        waiting.set_function(lambda: sum(lane.waiting for lane in lanes))

    def count(self, method: str, code: grpc.StatusCode, seconds: float) -> None:
        self._calls.labels(method, code.name).inc()
        if code is grpc.StatusCode.OK:  # Instant refusals would make an overload look fast.
            self._seconds.labels(method).observe(seconds)

"""Services with the real contract and operations of the test's own, to try the runtime alone."""

import dataclasses
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import grpc

from cellplan import Part, Plant
from cellplan.v1 import clustering_pb2, clustering_pb2_grpc, families_pb2
from cellplan_services.runtime.replica import Replica
from cellplan_services.runtime.service import Method, Service
from cellplan_services.watch import Watch

PLANT = Plant([Part("Secret flange", {"Secret lathe": 1})])
REQUEST = clustering_pb2.FormFamiliesRequest()
STREAM_REQUEST = clustering_pb2.StreamFamiliesRequest()
ANSWER = families_pb2.Families(voids=7)


def answer(_request: Any, _watch: Watch) -> families_pb2.Families:
    return ANSWER


def toy(operation: Callable[[Any, Watch], Any] = answer) -> Service:
    descriptor = clustering_pb2.DESCRIPTOR.services_by_name["ClusteringService"]
    methods = [Method(name, operation, "families") for name in ("FormFamilies", "StreamFamilies")]
    return Service(descriptor, methods, warm_up=lambda: None)


def raising(error: Exception) -> Service:
    def operation(_request: Any, _watch: Watch) -> None:
        raise error

    return toy(operation)


@dataclasses.dataclass
class Held:
    """An operation that works until it is let go or cancelled, and notes what happened."""

    seeds: list[int] = dataclasses.field(default_factory=list)
    """Of the calls that have begun, in order."""
    ended: int = 0
    let_go: threading.Event = dataclasses.field(default_factory=threading.Event)

    def __call__(self, request: Any, watch: Watch) -> families_pb2.Families:
        self.seeds.append(request.options.seed)
        watch.report("families", 0.5, None)
        try:
            while not self.let_go.is_set() and not watch.time_is_up():
                time.sleep(0.01)
            return ANSWER
        finally:
            self.ended += 1


@contextmanager
def channel_to(replica: Replica) -> Iterator[grpc.Channel]:
    """A channel with gRPC's default limits, as an integrator's would have."""
    with grpc.insecure_channel(str(replica.address), [("grpc.enable_http_proxy", 0)]) as channel:
        yield channel


@contextmanager
def stub_of(replica: Replica) -> Iterator[clustering_pb2_grpc.ClusteringServiceStub]:
    with channel_to(replica) as channel:
        yield clustering_pb2_grpc.ClusteringServiceStub(channel)

"""gRPC reflection. Through the gateway, one replica describes the whole contract."""

from collections.abc import Iterator
from typing import Any

import grpc
from grpc_health.v1 import health
from grpc_reflection.v1alpha import reflection

from cellplan.v1 import assignment_pb2, clustering_pb2

_GATEWAY_HEADER = "x-cellplan-gateway"
_STANDARD = (health.SERVICE_NAME, reflection.SERVICE_NAME)
_CONTRACT = [
    service.full_name
    for module in (clustering_pb2, assignment_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
]


class Reflection:
    def __init__(self, service_name: str) -> None:
        self._own = reflection.ReflectionServicer([service_name, *_STANDARD])
        self._whole = reflection.ReflectionServicer([*_CONTRACT, *_STANDARD])

    def ServerReflectionInfo(  # noqa: N802
        self, requests: Iterator[Any], context: grpc.ServicerContext
    ) -> Any:
        through_gateway = _GATEWAY_HEADER in dict(context.invocation_metadata())
        servicer = self._whole if through_gateway else self._own
        return servicer.ServerReflectionInfo(requests, context)

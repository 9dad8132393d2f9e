"""gRPC reflection. Through the gateway, one replica describes the whole contract."""

from collections.abc import Iterator, Sequence
from typing import Any

import grpc
from grpc_health.v1 import health
from grpc_reflection.v1alpha import reflection, reflection_pb2

from cellplan.v1 import assignment_pb2, clustering_pb2, jobs_pb2, scenarios_pb2

_GATEWAY_HEADER = "x-cellplan-gateway"
# The two versions have the same messages. gRPC's Python package has only the older.
_REFLECTION = (reflection.SERVICE_NAME, "grpc.reflection.v1.ServerReflection")
_STANDARD = (health.SERVICE_NAME, reflection.SERVICE_NAME)
_CONTRACT = [
    service.full_name
    for module in (clustering_pb2, assignment_pb2, jobs_pb2, scenarios_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
]


def add_reflection(server: grpc.Server, service_names: Sequence[str]) -> None:
    own = reflection.ReflectionServicer([*service_names, *_STANDARD])
    whole = reflection.ReflectionServicer([*_CONTRACT, *_STANDARD])

    def describe(requests: Iterator[Any], context: grpc.ServicerContext) -> Any:
        through_gateway = _GATEWAY_HEADER in dict(context.invocation_metadata())
        return (whole if through_gateway else own).ServerReflectionInfo(requests, context)

    handler = grpc.stream_stream_rpc_method_handler(
        describe,
        reflection_pb2.ServerReflectionRequest.FromString,
        reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    for name in _REFLECTION:
        methods = grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": handler})
        server.add_generic_rpc_handlers([methods])

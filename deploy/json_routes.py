"""Adds the gateway's JSON routes to a descriptor set of the contract. `make stubs` runs it.

Each service gets a twin in the package `json`, whose methods take the HTTP body unparsed, so that
the replica can refuse an unknown field by its path. Usage: json_routes.py DESCRIPTORS
"""

import sys
from pathlib import Path

from google.api import annotations_pb2
from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet


def twins(contract: list[FileDescriptorProto]) -> FileDescriptorProto:
    routes = FileDescriptorProto(
        name="cellplan/v1/json/routes.proto",
        package="cellplan.v1.json",
        syntax="proto3",
        dependency=[file.name for file in contract],
    )
    for file in contract:
        for service in file.service:
            routes.service.append(service)
            for method in routes.service[-1].method:
                method.input_type = ".google.api.HttpBody"
                route = method.options.Extensions[annotations_pb2.http]
                route.post, route.body = f"/{file.package}.{service.name}/{method.name}", "*"
    return routes


if __name__ == "__main__":
    path = Path(sys.argv[1])
    descriptors = FileDescriptorSet.FromString(path.read_bytes())
    descriptors.file.append(twins(list(descriptors.file)))
    path.write_bytes(descriptors.SerializeToString(deterministic=True))

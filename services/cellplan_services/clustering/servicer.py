"""Which operation answers each method of ClusteringService."""

from cellplan.v1 import clustering_pb2
from cellplan_services.clustering import operations
from cellplan_services.runtime.service import Lane, Method, Service

SERVICE = Service(
    clustering_pb2.DESCRIPTOR.services_by_name["ClusteringService"],
    methods=(
        Method("FormFamilies", operations.form_families, answer_in="families"),
        Method("StreamFamilies", operations.form_families, answer_in="families"),
        Method("CheckFamilyOptions", operations.check_family_options, lane=Lane.CHECK),
    ),
    warm_up=operations.warm_up,
)

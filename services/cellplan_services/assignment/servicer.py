"""Which operation answers each method of AssignmentService."""

from cellplan.v1 import assignment_pb2
from cellplan_services.assignment import operations
from cellplan_services.runtime.service import Lane, Method, Service

SERVICE = Service(
    assignment_pb2.DESCRIPTOR.services_by_name["AssignmentService"],
    methods=(
        Method("Assign", operations.assign, answer_in="plan"),
        Method("StreamAssign", operations.assign, answer_in="plan"),
        Method("Evaluate", operations.evaluate, answer_in="plan", lane=Lane.CHECK),
        Method("Stress", operations.stress, answer_in="result"),
        Method("StreamStress", operations.stress, answer_in="result"),
        Method("Propose", operations.propose, answer_in="proposal"),
        Method("StreamPropose", operations.propose, answer_in="proposal"),
        Method("CheckPlant", operations.check_plant, lane=Lane.CHECK),
    ),
    warm_up=operations.warm_up,
)

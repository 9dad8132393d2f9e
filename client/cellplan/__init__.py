"""Plans cellular factories: which parts each cell makes and which machines stand in it.

    from cellplan import Planner
    from cellplan.tables import read_plant

    plan = Planner.local().plan(read_plant("my-plant"), cells=3)

`cellplan.tables` reads plants and `cellplan.report` writes results. `cellplan.jobs` leaves plans
with a server.
"""

from cellplan._async_planner import AsyncPlanner
from cellplan._errors import (
    AuthenticationError,
    CellplanError,
    ConflictError,
    DeadlineError,
    Fault,
    InvalidInputError,
    NotFoundError,
    UnavailableError,
)
from cellplan._model.common import Notice, Progress
from cellplan._model.comparison import Comparison, Scenario
from cellplan._model.families import (
    CellCountScore,
    Families,
    Family,
    FamilyLoad,
    Membership,
    PeriodFamilies,
)
from cellplan._model.figures import (
    Carried,
    Costs,
    Figures,
    Flow,
    MachineFlow,
    MachineLoad,
    MachineOrder,
    Move,
    MoveGroup,
    MovingAlone,
    PeriodFigures,
    Proof,
    Purchase,
    SharedLoad,
    Shortage,
    Traffic,
    Unmade,
)
from cellplan._model.lead_time import Delay, LeadTime, LeadTimes, Staffing, Station, Stay
from cellplan._model.plan import CellPeriod, Plan, Route, Rules, StayingPlan, Stop
from cellplan._model.plant import (
    Alternative,
    Cell,
    Distance,
    Installation,
    Machine,
    MachinePeriod,
    Operation,
    Part,
    Period,
    Pin,
    Plant,
    Variant,
)
from cellplan._model.proposal import Proposal
from cellplan._model.proposal_fields import (
    Design,
    Obstacle,
    PartVolume,
    ProposedCell,
    SharedMachine,
    Steadiness,
)
from cellplan._model.stress import Bottleneck, Draw, StressResult
from cellplan._model.workload import Requirement, Supply, Workload, WorkloadPeriod
from cellplan._options import GeneticOptions
from cellplan._planner import Planner
from cellplan._transport.tls import Tls
from cellplan._version import __version__

__all__ = [
    "Alternative",
    "AsyncPlanner",
    "AuthenticationError",
    "Bottleneck",
    "Carried",
    "Cell",
    "CellCountScore",
    "CellPeriod",
    "CellplanError",
    "Comparison",
    "ConflictError",
    "Costs",
    "DeadlineError",
    "Delay",
    "Design",
    "Distance",
    "Draw",
    "Families",
    "Family",
    "FamilyLoad",
    "Fault",
    "Figures",
    "Flow",
    "GeneticOptions",
    "Installation",
    "InvalidInputError",
    "LeadTime",
    "LeadTimes",
    "Machine",
    "MachineFlow",
    "MachineLoad",
    "MachineOrder",
    "MachinePeriod",
    "Membership",
    "Move",
    "MoveGroup",
    "MovingAlone",
    "NotFoundError",
    "Notice",
    "Obstacle",
    "Operation",
    "Part",
    "PartVolume",
    "Period",
    "PeriodFamilies",
    "PeriodFigures",
    "Pin",
    "Plan",
    "Planner",
    "Plant",
    "Progress",
    "Proof",
    "Proposal",
    "ProposedCell",
    "Purchase",
    "Requirement",
    "Route",
    "Rules",
    "Scenario",
    "SharedLoad",
    "SharedMachine",
    "Shortage",
    "Staffing",
    "Station",
    "Stay",
    "StayingPlan",
    "Steadiness",
    "Stop",
    "StressResult",
    "Supply",
    "Tls",
    "Traffic",
    "UnavailableError",
    "Unmade",
    "Variant",
    "Workload",
    "WorkloadPeriod",
    "__version__",
]

"""What the clustering service does: validate, convert, search, and convert back."""

from cellplan.v1 import clustering_pb2, families_pb2, plant_pb2
from cellplan_services.clustering.answer import families_message
from cellplan_services.clustering.by_efficacy import efficacy_grouping
from cellplan_services.clustering.by_fuzziness import fuzzy_grouping
from cellplan_services.clustering.fuzzy import Routings
from cellplan_services.clustering.settings import Settings, cell_counts, read_settings
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import Shop, read_shop
from cellplan_services.shop.validation import check_plant
from cellplan_services.watch import Watch


def form_families(
    request: clustering_pb2.FormFamiliesRequest | clustering_pb2.StreamFamiliesRequest, watch: Watch
) -> families_pb2.Families:
    shop, settings = _read(request.plant, request.options, watch)
    routings = Routings(shop.visits)
    counts = cell_counts(request.options, settings, shop, len(routings))
    if settings.objective == families_pb2.OBJECTIVE_EFFICACY:
        grouping = efficacy_grouping(shop.visits, counts, settings.seed, watch)
    else:
        grouping = fuzzy_grouping(shop.visits, routings, counts, settings, watch)
    return families_message(shop, settings, grouping)


def check_family_options(
    request: clustering_pb2.CheckFamilyOptionsRequest, watch: Watch
) -> clustering_pb2.CheckFamilyOptionsResponse:
    shop, settings = _read(request.plant, request.options, watch)
    cell_counts(request.options, settings, shop, len(Routings(shop.visits)))
    return clustering_pb2.CheckFamilyOptionsResponse()


def warm_up() -> None:
    """Compile or load every kernel, by forming families of a tiny plant."""
    plant = plant_pb2.Plant(
        parts=[plant_pb2.Part(name=name, minutes={name: 1}, demand={"1": 1}) for name in "ab"],
        periods=[plant_pb2.Period(name="1")],
    )
    for objective in (families_pb2.OBJECTIVE_FUZZY, families_pb2.OBJECTIVE_EFFICACY):
        options = clustering_pb2.FamilyOptions(cells=2, objective=objective)
        form_families(clustering_pb2.FormFamiliesRequest(plant=plant, options=options), Watch())


def _read(
    plant: plant_pb2.Plant, options: clustering_pb2.FamilyOptions, watch: Watch
) -> tuple[Shop, Settings]:
    with Faults() as faults:
        settings = read_settings(options, faults, watch)
        check_plant(plant, faults)
    watch.check()
    return read_shop(plant), settings

"""Takes a saved recipe as it is, but for what flags override."""

import dataclasses
from collections.abc import Container

from cellplan._errors import invalid
from cellplan._wording import quoted, some
from cellplan.tables._apply.locating import locate
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import refusal
from cellplan.tables._grids.grid import Grid
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.orders import group_into_orders
from cellplan.tables._propose.roles import matches
from cellplan.tables._propose.units import settle_units
from cellplan.tables._propose.withdrawn import SAYING
from cellplan.tables._recipe.plain import table_recipe
from cellplan.tables._recipe.steps import Filter, KeepVersion
from cellplan.tables._schemas import DEMAND, LAYOUT, MACHINES, TIMES, Schema
from cellplan.tables._values.words import key


def saved_draft(schema: Schema, context: Context, taken: Container[Grid]) -> Draft:
    options = context.options
    recipe = table_recipe(schema.name, options.recipe[schema.name])
    if name := options.tables.get(schema.name):
        recipe = dataclasses.replace(recipe, source=name, several=False)
        tables = (table for whole in context.sources.all for table in (whole, *whole.tables))
        if not any(table.is_called(name) for table in tables):
            cause = f'has no "{name}" for --table {schema.name}; {context.sources.contents()}'
            raise invalid(context.sources.place, cause)
    grids = locate(context.sources, schema.name, recipe, taken)
    named = tuple(dict.fromkeys([*recipe.used(), *recipe.ignored]))
    draft = Draft(schema, context, grids, recipe, named, dict(recipe.columns))
    missing = [role for role in draft.missing if (schema, role) != (DEMAND, "period")]
    if not all(map(draft.chosen, missing)):
        raise invalid(f"recipe.{schema.name}.columns", f"lacks {some(missing)}")
    _override_columns(draft)
    for role, saying in SAYING.items():
        step = Filter(column=draft.roles.get(role, ""), saying=saying)
        if step.column and step not in draft.recipe.steps:
            draft.set(steps=(*draft.recipe.steps, step))
    given = {
        "time_unit": options.time_unit,
        "setup_unit": options.setup_unit,
        "decimal": options.decimal,
        "date_order": options.date_order,
        "repeats": options.repeated_rows,
    }
    draft.set(**{name: value for name, value in given.items() if value})
    if take := options.routing_version:
        steps = (
            dataclasses.replace(s, take=take) if isinstance(s, KeepVersion) else s
            for s in draft.recipe.steps
        )
        draft.set(steps=tuple(steps))
    return draft


def _override_columns(draft: Draft) -> None:
    ignored = set(map(key, draft.options.ignore_columns))
    chosen = {role: h for role in draft.schema.roles if (h := draft.chosen(role)) is not None}
    chosen |= {
        role: "" for role, h in draft.roles.items() if key(h) in ignored and role not in chosen
    }
    if not (chosen := {role: h for role, h in chosen.items() if draft.roles.get(role, "") != h}):
        return
    headings, before = draft.sample.headings, dict(draft.roles)
    is_retimed = any(chosen.get(role) for role in TIMES)
    if is_retimed:
        if {chosen.get(role) for role in TIMES}.isdisjoint(draft.of(*TIMES)):
            draft.drop("time_unit")
            draft.set(time_unit="")
        draft.drop(*TIMES)
        draft.set(time_for="piece")
    draft.drop(*chosen)
    for role in filter(chosen.get, chosen):
        if not (found := matches(draft, headings, role)):
            cause = (
                f"there is no column {quoted(chosen[role])} for --column {draft.schema.name}.{role}"
            )
            raise refusal(draft.place(), cause)
        draft.roles[role] = found[0][1]
    draft.roles |= {r: h for r, h in before.items() if draft.chosen(r) and r not in draft}
    draft.written = tuple(
        dict.fromkeys(
            [*draft.written, *(h for h in draft.roles.values() if h in draft.sample.table.written)]
        )
    )
    if missing := [role for role in draft.missing if (draft.schema, role) != (DEMAND, "period")]:
        raise refusal(draft.place(), f"is left with no column for {some(missing)}")
    gone = [before[role] for role in ("status", "deleted") if role in chosen and role in before]
    draft.set(
        steps=tuple(
            s for s in draft.recipe.steps if not (isinstance(s, Filter) and s.column in gone)
        )
    )

    if "machine" not in draft.schema.keys or draft.schema is MACHINES or draft.schema is LAYOUT:
        return
    if is_retimed and "minutes" not in draft:
        is_log = "total_minutes" not in draft or draft.recipe.row == "booking"
        draft.set(row="booking" if is_log else "operation")
    if "order" in chosen or (
        draft.recipe.row != "step" and not ("order" in draft or draft.recipe.order_by)
    ):
        draft.set(order_by=())
        group_into_orders(draft)
    if is_retimed or chosen.keys() & {"setup_minutes", "minor_setup_minutes", "base_quantity"}:
        settle_units(draft)

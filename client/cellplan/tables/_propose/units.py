"""Finds the unit of the times, and the pieces that each is for."""

import itertools
import re
from collections import Counter, defaultdict

from cellplan._wording import quoted, some
from cellplan.tables._apply.header import as_written
from cellplan.tables._propose.basis import elapsed, is_business_central, unit_by_elapsed
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.headings import hints_at, match
from cellplan.tables._propose.sample import Sample, median
from cellplan.tables._propose.vocabulary import listed, meanings, says, section
from cellplan.tables._questions import answer, ask, flag_for
from cellplan.tables._recipe.steps import Join, Rename
from cellplan.tables._schemas import UNIT_ROLES
from cellplan.tables._values.durations import parse_duration
from cellplan.tables._values.labels import is_no, is_yes, named_basis
from cellplan.tables._values.units import Unit, parse_unit, pieces_within, unit_in_row, unit_within
from cellplan.tables._values.values import Value, as_text
from cellplan.tables._values.words import key

_CLOCK_UNITS = {"hh:mm": "hours", "h:mm": "hours", "mm:ss": "minutes"}
_PLAIN_UNITS = {"minutes": 1, "hours": 60, "seconds": 1 / 60}
_BASE_WITHIN = re.compile(r"\D*(?<![^\W\d])(10{0,4})\D*")
_MOST_BASES = 6


def find_basis_columns(draft: Draft) -> None:
    """Values such as "piece" and "lot", or Epicor's codes, need no heading."""
    sample = draft.sample
    for heading in (h for h in draft.free() if 0 < sample.count_distinct(h) <= _MOST_BASES):
        values = sample.counts(heading)
        keys = {key(as_text(value)) for value in values}
        if draft.is_open("time_format") and keys <= section("time_formats").keys():
            draft.roles["time_format"] = heading
        elif (
            draft.is_open("base_quantity")
            and key(heading) in listed("fixed_times")
            and any(map(is_yes, values))
        ):
            draft.roles["base_quantity"] = heading
    for heading in draft.free() if draft.is_open("base_quantity") else ():
        if 0 < sample.count_distinct(heading) <= _MOST_BASES:
            bases = set(map(named_basis, sample.counts(heading)))
            are_codes = any(len(text) == 1 for text in sample.texts(heading))
            if None not in bases and ("time_format" in draft if are_codes else len(bases) > 1):
                draft.roles["base_quantity"] = heading
                return


def settle_units(draft: Draft) -> None:
    for role, unit_role in UNIT_ROLES.items():
        if role == "minor_setup_minutes":
            stated = unit_within(draft[role]) if role in draft else None
            draft.set(minor_setup_unit=str(stated or ""))
        elif role in draft:
            _find_unit_column(draft, role, unit_role)
            _find_unit(draft, role, unit_role)
    if "setup_minutes" not in draft:
        draft.drop("setup_unit")
    if "minutes" not in draft:
        draft.drop("base_quantity", "time_format", *["time_unit"] * ("total_minutes" not in draft))
        return
    heading = draft["minutes"]
    if "base_quantity" in draft:
        _name_the_marks(draft)
    elif fixed := _units_for_lots(draft):
        draft.add(Rename(column=draft["time_unit"], values={u: f"{u} per lot" for u in fixed}))
    elif says(heading, "lots"):
        draft.set(time_for="lot")
    elif (
        "lot_size" in draft
        and is_business_central(draft, heading)
        and draft.is_open("base_quantity")
    ):
        draft.roles["base_quantity"] = draft["lot_size"]
        draft.note("times are for a whole lot, as in Business Central")
    if pieces_within(heading) > 1 and " per " not in draft.recipe.time_unit:
        draft.set(time_for=float(pieces_within(heading)))


def _units_for_lots(draft: Draft) -> list[str]:
    """Where some rows say "hours per piece", those that say "hours" alone are for the lot."""
    texts = draft.sample.texts(draft["time_unit"]) if "time_unit" in draft else ()
    units = {text: unit for text in texts if (unit := parse_unit(text))}
    each = {unit for text, unit in units.items() if _is_for_pieces(text)}
    return [text for text, unit in units.items() if unit in each and not says(text, "per")]


def _find_unit(draft: Draft, role: str, setting: str) -> None:
    """From a flag, the start and the end, the heading or the title. Apply asks if it needs one."""
    heading, options = draft[role], draft.options
    stated, where = _stated_unit(draft, role)
    flagged = getattr(options, setting)
    if flagged is None and stated is None and not getattr(draft.recipe, setting):
        # Set-up is most often in the unit of the run time, unless that is a rate.
        run = parse_unit(options.time_unit or "")
        flagged = run.name if run and not run.is_rate else None
    unit = parse_unit(flagged) if flagged else stated
    what = "set-up times" if role == "setup_minutes" else "times"
    if stated and unit != stated:
        flag, place = flag_for(setting), draft.place(heading)
        message = (
            f"{place.source}: the {what} were read in {unit}, as {flag} asks, "
            f"though {where} says {stated}."
        )
        draft.warn("unit_overridden", place, message)
    if unit and (flagged or not getattr(draft.recipe, setting)):
        draft.set(**{setting: flagged if flagged and not parse_unit(str(unit)) else str(unit)})
        if setting not in draft:
            draft.note(f"{what} are in {unit}, as {'the flag' if flagged else where} says")
    if role == "total_minutes" and not (getattr(draft.recipe, setting) or setting in draft):
        _ask_about_units_that_fit(draft, heading)


def _ask_about_units_that_fit(draft: Draft, heading: str) -> None:
    """Work does not take several times as long as from its start to its end."""
    sample = draft.sample
    pairs = zip(sample.figures(heading), elapsed(draft), strict=False)
    usual = median(time / length for time, length in pairs if time and length)
    fitting = [unit for unit, minutes in _PLAIN_UNITS.items() if usual * minutes < 3]
    if 0 < len(fitting) < len(_PLAIN_UNITS) and not sample.has_units(heading):
        answers = [answer(f"they are in {unit}", time_unit=unit) for unit in fitting]
        raise ask("time_unit", draft.place(heading), "the unit of the times is not stated", answers)


def _stated_unit(draft: Draft, role: str) -> tuple[Unit | None, str]:
    heading, sample = draft[role], draft.sample
    is_bare_total = role == "total_minutes" and not sample.mostly(heading, _is_written_out)
    if is_bare_total and (by_elapsed := unit_by_elapsed(draft, heading)):
        return parse_unit(by_elapsed), "the time from start to end"
    found = match(heading, role) or match(heading, "minutes")
    implied = meanings("implied_units").get(found.word if found else "", "")
    clocks = (unit for form, unit in _CLOCK_UNITS.items() if form in heading.lower())
    if draft.recipe.unpivot and draft.recipe.unpivot.values == heading:  # The corner may say it.
        heading = next(h for h in draft.written if as_written(h) or h in draft.roles.values())
        heading = heading if heading in draft.roles.values() else ""
    if unit := unit_within(heading) or parse_unit(next(clocks, implied)):
        return unit, "the header"
    joined_to = [step.source for step in draft.recipe.steps if isinstance(step, Join)]
    titles = *sample.table.titles, draft.grids[0].name, *joined_to
    titled = {unit for title in titles if (unit := unit_within(title, is_title=True))}
    return (titled.pop() if len(titled) == 1 else None), "the title"


def _is_written_out(value: Value) -> bool:
    return isinstance(value, str) and parse_duration(value) is not None


def _find_unit_column(draft: Draft, role: str, unit_role: str) -> None:
    """SAP's own column for a time, or else one that has a unit beside each of its figures."""
    sample, own = draft.sample, draft[role]
    if (
        draft.chosen(unit_role) is not None
        or unit_role in draft.made
        or ("time_format" in draft and role == "minutes")
    ):
        return
    # The last five letters leave out a prefix, as in "PLPO-VGW02".
    partner = key(section("unit_columns").get(key(own)[-5:], ""))
    for heading in (h for h in sample.headings if partner and key(h).endswith(partner)):
        draft.roles[unit_role] = heading
    if unit_role in draft:
        return
    shared = (
        draft.of("time_unit") if key(draft.roles.get("time_unit", "")) in listed("units") else []
    )
    found = [h for h in (*draft.free(), *shared) if _has_units_for(sample, h, own)]
    if role != "minutes":  # "Pieces/h" is the unit of the run time alone.
        found = [h for h in found if not any(map(_is_for_pieces, sample.texts(h)))]
    if unit_within(own):  # Beside "Hours", a unit M is metres, but "h/lot" is of the time.
        found = [h for h in found if any(says(text, "lots") for text in sample.texts(h))]
    after = sample.headings[sample.headings.index(own) + 1 :][:1]
    if set(after) & set(found):
        found = list(after)
    else:  # "STD" is SAP's hour, and everyone else's standard.
        is_vague = {h: set(map(key, sample.texts(h))) == {"std"} for h in found}
        found = [h for h in found if not is_vague[h] or hints_at(h, unit_role) or says(h, "units")]
    if len({tuple(itertools.compress(sample[h], sample.figures(own))) for h in found}) > 1:
        answers = [draft.taking(heading, unit_role) for heading in found]
        cause = f"{some(found)} could each be the unit of {quoted(own)}"
        raise ask("two_columns", draft.place(), cause, answers, may_lapse=True)
    for heading in found[:1]:
        draft.roles[unit_role] = heading


def _is_for_pieces(unit: str) -> bool:
    return says(unit, "per") and says(unit, "pieces")


def _has_units_for(sample: Sample, heading: str, times: str) -> bool:
    if not 0 < sample.count_distinct(heading) <= 2 * _MOST_BASES or not sample.has_text(heading):
        return False
    beside = Counter(itertools.compress(sample[heading], sample.figures(times)))
    units = [count for value, count in beside.items() if unit_in_row(as_text(value))]
    # pandas numbers repeated headers, as in "Unit.1".
    is_headed = key(as_written(heading)).rstrip("123456789") in listed("units")
    is_size = {key(as_text(value)) for value in beside} <= {"s", "m"}
    is_plain = is_headed or any(_is_for_pieces(as_text(value)) for value in beside)
    return sum(units) > (0.5 if is_plain else 0.9) * beside.total() and (is_headed or not is_size)


def _name_the_marks(draft: Draft) -> None:
    """A yes marks a time for a lot. So does that one of two marks which is beside longer times."""
    sample, heading = draft.sample, draft["base_quantity"]
    values = list(sample.counts(heading))
    are_answers = all(is_yes(value) or is_no(value) for value in values)
    if are_answers and (key(heading) in listed("fixed_times") or any(map(is_no, values))):
        named = {as_text(value): "lot" if is_yes(value) else "piece" for value in values}
    elif (bases := bases_named(sample, heading)) and not all(map(named_basis, values)):
        named = bases
    elif len(values) == 2 and sample.has_text(heading) and not all(map(named_basis, values)):
        usual = usual_by_mark(sample, heading, draft["minutes"])
        piece, lot = sorted(values, key=usual.__getitem__)
        named = {as_text(piece): "piece", as_text(lot): "lot"}
        draft.note(f"times beside {quoted(as_text(lot))}, the longer ones, are for a whole lot")
    else:
        return
    draft.add(Rename(column=heading, values=named))


def bases_named(sample: Sample, heading: str) -> dict[str, str]:
    """The number in each of a column's texts, if they are like "Time for 1" and "Time for 100"."""
    texts = sample.texts(heading) if sample.count_distinct(heading) <= _MOST_BASES else []
    found = {text: _BASE_WITHIN.fullmatch(text) for text in texts}
    bases = {text: own[1] for text, own in found.items() if own}
    return bases if len(bases) == len(texts) and sample.has_text(heading) else {}


def usual_by_mark(sample: Sample, heading: str, times: str) -> dict[Value, float]:
    """The usual time beside each value of a column."""
    own: dict[Value, list[float | None]] = defaultdict(list)
    for mark, time in zip(sample[heading], sample.figures(times), strict=True):
        own[mark].append(time)
    return {mark: median(figures) for mark, figures in own.items()}

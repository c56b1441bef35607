"""The optimum of a tiny shop, by trying every choice of modes, teams, loads and order."""

from contextlib import suppress
from itertools import chain, combinations, product, takewhile

from solver.model import NOBODY, Objective, Placer, ScheduleError
from solver.model.loads import why_not_together
from solver.model.teams import places_of


def every_schedule(instance):
    for modes in product(*(_modes(instance, op) for op in range(len(instance.operations)))):
        for loads in _groupings(instance, modes):
            for order in _orders(instance, modes, loads):
                placer = Placer(instance)
                for load in order:
                    if not (offer := placer.earliest_of(load, [modes[load[0]]])):
                        break
                    placer.place(load[0], offer, load[1:])
                else:
                    with suppress(ScheduleError):
                        yield placer.schedule()


def _modes(instance, op):
    operation, found = instance.operations[op], {}
    for mode in operation.usable_modes:
        for team in _teams(instance, operation, mode) if mode.operator != NOBODY else [()]:
            if instance.work(op, teamed := mode.with_team(team)).is_possible:
                found.setdefault((mode.machine, *mode[2:], frozenset(map(frozenset, team))), teamed)
    return list(found.values())


def _teams(instance, operation, mode):
    """Each place has one person or, where work is handed over, two of different shifts."""

    def relays(people):
        pairs = combinations(people, 2) if instance.hands_over else ()
        shifts = [person.calendar for person in instance.operators]
        pairs = [(a, b) for a, b in pairs if None is not shifts[a] != shifts[b] is not None]
        return [*((person,) for person in people), *pairs, *(pair[::-1] for pair in pairs)]

    for team in product(*map(relays, places_of(operation, mode))):
        if team[0][0] == mode.operator and len(set(chain(*team))) == sum(map(len, team)):
            yield team


def _groupings(instance, modes):
    groupings = [[]]
    for op in range(len(modes)):
        groupings = [
            [*loads[:index], (*loads[index], op), *loads[index + 1 :]]
            for loads in groupings
            for index, load in enumerate(loads)
            if _may_share(instance, modes, (*load, op))
        ] + [[*loads, (op,)] for loads in groupings]
    return groupings


def _may_share(instance, modes, load):
    kinds = {(modes[op].machine, frozenset(map(frozenset, modes[op].team))) for op in load}
    is_alike = len(kinds) == 1 and all(modes[op].duration for op in load)
    return is_alike and not why_not_together(instance, modes[load[0]].machine, load)


def _orders(instance, modes, loads):
    """Of orders that differ only between loads that have nothing in common, yield one."""
    load_of = {op: load for load in loads for op in load}
    befores = {
        load: {load_of[link.before] for op in load for link in instance.links_into(op)}
        for load in loads
    }
    uses = {
        load: {("machine", modes[load[0]].machine)}
        | {("person", person) for person in chain(*modes[load[0]].team)}
        | {("tool", tool) for op in load for tool in instance.operations[op].tools}
        for load in loads
    }

    def may_follow(order, load):
        apart = takewhile(lambda o: not (o in befores[load] or uses[o] & uses[load]), order[::-1])
        return load not in order and befores[load].issubset(order) and all(o < load for o in apart)

    orders = [()]
    for _ in loads:
        orders = [(*o, load) for o in orders for load in loads if may_follow(o, load)]
    return orders


def optimum(instance, objective="makespan"):
    """Return the best value, and the best makespan with it."""
    return min((Objective(objective).value_of(s), s.makespan) for s in every_schedule(instance))

"""The nurses and the job shop as models for CP-SAT."""

from itertools import pairwise, product


def _solver(model, seconds: float, seed: int, workers: int):
    """The solver with its best solution, or None if it found none."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    return solver if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def solve_job_shop(steps, seconds: float, seed: int, workers: int) -> dict:
    """An interval for each step, and no overlap on a machine."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    horizon = sum(step.time for step in steps)
    starts = {step: model.new_int_var(0, horizon, "") for step in steps}
    makespan = model.new_int_var(0, horizon, "")
    for step, after in pairwise([*steps, None]):
        model.add(starts[step] + step.time <= (starts[after] if after and after.number else makespan))
    for machine in {step.machine for step in steps}:
        own = [step for step in steps if step.machine == machine]
        model.add_no_overlap(model.new_fixed_size_interval_var(starts[step], step.time, "") for step in own)
    model.minimize(makespan)
    solver = _solver(model, seconds, seed, workers)
    timed = [(step, solver.value(starts[step]) if solver else 0) for step in steps]
    return {"starts": [{"job": step.job, "step": step.number, "start": start} for step, start in timed]}


def solve_nurses(ward, seconds: float, seed: int, workers: int) -> dict:
    """A flag for each nurse, day and shift."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    cells = product(ward.contracts, range(ward.days), ward.minutes)
    takes = {cell: model.new_bool_var("") for cell in cells}
    for nurse in ward.contracts:
        _keep_contract(model, ward, nurse, takes)
    costs = [weight * (1 - takes[nurse, day, shift]) for nurse, day, shift, weight in ward.wanted]
    costs += [weight * takes[nurse, day, shift] for nurse, day, shift, weight in ward.unwanted]
    for (day, shift), (need, under, over) in ward.cover.items():
        lacking = model.new_int_var(0, need, "")
        surplus = model.new_int_var(0, len(ward.contracts), "")
        model.add(sum(takes[nurse, day, shift] for nurse in ward.contracts) + lacking - surplus == need)
        costs += [under * lacking, over * surplus]
    model.minimize(sum(costs))
    solver = _solver(model, seconds, seed, workers)
    taken = [cell for cell, flag in takes.items() if solver and solver.value(flag)]
    return {"roster": [{"nurse": nurse, "day": day, "shift": shift} for nurse, day, shift in taken]}


def _keep_contract(model, ward, nurse: str, takes: dict) -> None:
    contract = ward.contracts[nurse]
    days = range(ward.days)
    works = [model.new_bool_var("") for _ in days]
    for day in days:
        model.add_exactly_one([~works[day], *(takes[nurse, day, shift] for shift in ward.minutes)])
        if (nurse, day) in ward.days_off:
            model.add(works[day] == 0)
    for day, (shift, banned) in product(days[:-1], ward.cannot_follow.items()):
        model.add_at_most_one([takes[nurse, day, shift], *(takes[nurse, day + 1, own] for own in banned)])
    for shift, most in contract.most_shifts.items():
        model.add(sum(takes[nurse, day, shift] for day in days) <= most)
    minutes = sum(length * takes[nurse, day, shift] for day in days for shift, length in ward.minutes.items())
    model.add_linear_constraint(minutes, contract.least_minutes, contract.most_minutes)
    for first in range(ward.days - contract.longest_run):
        model.add_bool_or(~flag for flag in works[first : first + contract.longest_run + 1])
    for line, least in ((works, contract.shortest_run), ([~flag for flag in works], contract.shortest_rest)):
        for length in range(1, least):
            for first in range(1, ward.days - length):
                inside = (~flag for flag in line[first : first + length])
                model.add_bool_or([line[first - 1], *inside, line[first + length]])
    weekends = {saturday: model.new_bool_var("") for saturday in days[5::7]}
    for saturday, is_worked in weekends.items():
        model.add_max_equality(is_worked, works[saturday : saturday + 2])
    model.add(sum(weekends.values()) <= contract.weekends)

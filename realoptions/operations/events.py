"""One life of a park, stepped from event to event.

Time is in hours from the first delivery. A job waits in the queue of its route until a vessel is in port, the
unit is free and the whole trip fits the weather window. What happens is written to a `Log`.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from realoptions.operations.fleet import Boat, Fleet
from realoptions.operations.inputs import Operations
from realoptions.operations.log import Completion, Log, Trip
from realoptions.operations.trips import FIRST_REPAIR, INSTALLATION, REMOVAL, Move, Route, Routes
from realoptions.operations.units import Job, Unit
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE

_Queue = list[tuple[float, int, Job]]


def live(park: Operations, routes: Routes, weather_hour: int, random: np.random.Generator) -> Log:
    """`weather_hour` is the hour of the record at which the first unit is delivered."""
    life = _Life(park, routes, weather_hour)
    life.schedule(random)
    while life.events:
        life.now, _, happen = heapq.heappop(life.events)
        happen()
    return life.log


class _Life:
    def __init__(self, park: Operations, routes: Routes, weather_hour: int) -> None:
        self.park = park
        self.tasks = park.tasks
        self.routes = routes
        self.weather_hour = weather_hour
        self.now = 0.0
        self.closed = False
        self.log = Log([0] * len(routes))
        self.units = [Unit(number, self.log.outages) for number in range(park.units)]
        self.order = itertools.count()
        self.events: list[tuple[float, int, Callable[[], None]]] = []
        self.failures: list[tuple[float, int, int]] = []  # hour, unit and task; the next comes last
        self.fleets = [
            Fleet(number, vessel, self.log, partial(self._wake, number))
            for number, vessel in enumerate(park.vessels)
        ]
        self.queues: list[dict[Route, _Queue]] = [{} for _ in park.vessels]
        self.wakes: list[set[float]] = [set() for _ in park.vessels]

    def _at(self, hour: float, happen: Callable[[], None]) -> None:
        heapq.heappush(self.events, (hour, next(self.order), happen))

    # Where jobs come from

    def schedule(self, random: np.random.Generator) -> None:
        park = self.park
        start, end = park.start_hour, park.end_hour
        self._at(end, self._close)
        for unit in self.units:
            hour = unit.number * HOURS_PER_YEAR / (park.deliveries_per_year or math.inf)
            self._at(hour, partial(self._deliver, unit))
        for task, ages in enumerate(park.scheduled_ages, FIRST_REPAIR + len(park.failure_modes)):
            for age in ages:
                self._at(start + age * HOURS_PER_YEAR, partial(self._fall_due, task))
        # Failures are drawn for the whole life, and those that find the unit out of harm's way are dropped.
        # A Poisson process has no memory, so this is the same as stopping its clock.
        streams = random.spawn(len(park.failure_modes))
        for task, (mode, stream) in enumerate(zip(park.failure_modes, streams, strict=True), FIRST_REPAIR):
            for when, which in _poisson_pairs(mode.rate_per_year * park.life_years * park.units, stream):
                self.failures.append((start + when * (end - start), int(which * park.units), task))
        self.failures.sort(reverse=True)
        self._await_failure()

    def _await_failure(self) -> None:
        if self.failures:
            self._at(self.failures[-1][0], self._fail)

    def _deliver(self, unit: Unit) -> None:
        self.log.due[INSTALLATION] += 1
        if not self.closed:
            self._raise(unit, INSTALLATION, 1.0)

    def _fall_due(self, task: int) -> None:
        """Nothing is due on a unit that is not yet installed. One that still waits misses its turn."""
        for unit in self.units:
            waiting = {job.task for job in unit.jobs}
            if (unit.on_station or waiting) and INSTALLATION not in waiting:
                self.log.due[task] += 1
                if task not in waiting:
                    self._raise(unit, task, 0.0)

    def _fail(self) -> None:
        _, number, task = self.failures.pop()
        unit = self.units[number]
        if unit.on_station and (unit.power_loss < 1 or self.park.fails_when_stopped):
            self.log.due[task] += 1
            self._raise(unit, task, self.park.failure_modes[task - FIRST_REPAIR].power_loss)
        self._await_failure()

    def _close(self) -> None:
        """End the running years. Waiting work is dropped, and trips under way are finished."""
        self.closed = True
        for vessel, queues in enumerate(self.queues):
            queues.clear()
            self._wake(vessel, self.now)
        for unit in self.units:
            unit.review(self.now)
            unit.held.clear()
            if not unit.taken_by:
                self._remove(unit)

    def _remove(self, unit: Unit) -> None:
        if unit.on_station:
            self.log.due[REMOVAL] += 1
            self._raise(unit, REMOVAL, 0.0)

    def _raise(self, unit: Unit, task: int, power_loss: float) -> None:
        route = self.routes[task][0]
        job = Job(unit, task, self.now, power_loss, route, route.work_hours)
        unit.jobs.append(job)
        self._await_trip(job)

    def _await_trip(self, job: Job) -> None:
        job.under_way = False
        job.first_window = self._next_departure(job.route)
        job.unit.review(self.now)
        self._enqueue(job)

    # Sending vessels

    def _enqueue(self, job: Job) -> None:
        queue = self.queues[job.route.vessel].setdefault(job.route, [])
        heapq.heappush(queue, (job.raised, next(self.order), job))
        self._wake(job.route.vessel, self.now)

    def _next_departure(self, route: Route) -> float:
        hour = self.now + self.weather_hour
        opens = route.departures.next(hour)
        return self.now if opens == hour else opens - self.weather_hour

    def _wake(self, vessel: int, hour: float) -> None:
        if hour not in self.wakes[vessel]:
            self.wakes[vessel].add(hour)
            self._at(hour, partial(self._dispatch, vessel))

    def _dispatch(self, vessel: int) -> None:
        """Of the jobs that the weather allows now, send the most urgent, and of those the oldest."""
        fleet, queues = self.fleets[vessel], self.queues[vessel]
        self.wakes[vessel].discard(self.now)
        if fleet.vessel.hired:
            fleet.call(self.now, sum(map(len, queues.values())))
        while fleet.has_boat(self.now):
            turns = [
                (self._next_departure(route), route.priority, queue[0], queue)
                for route, queue in queues.items()
                if queue and _bring_free_job_to_head(queue)
            ]
            if not turns:
                fleet.end_hires(self.now, math.inf)
                return
            hour, _, _, queue = min(turns)
            if hour > self.now:
                self._wake(vessel, hour)
                fleet.end_hires(self.now, hour)
                return
            self._sail(heapq.heappop(queue)[2], fleet.take(self.now))

    # The course of a trip

    def _sail(self, job: Job, boat: Boat) -> None:
        route, unit = job.route, job.unit
        job.under_way = True
        unit.taken_by = job
        unit.review(self.now)
        arrives = self.now + route.out_hours
        time_for_hours = route.least_hours + route.departures.spare_hours(self.now + self.weather_hour)
        work_hours = job.hours_left if job.hours_left < time_for_hours + TIE else time_for_hours
        job.hours_left -= work_hours
        leaves = arrives + work_hours
        home = leaves + route.back_hours
        labour_cost = work_hours * route.cost_per_hour
        self.log.trips.append(
            Trip(route.vessel, boat.number, boat.hire, job.task, unit.number, self.now, home, labour_cost)
        )
        if route.move != Move.TOW_OUT:
            self._at(arrives, partial(self._stop, job))
        if route.move == Move.TOW_IN:
            self._at(home, partial(self._reach_port, job))
        else:
            self._at(leaves, partial(self._leave_unit, job))
        self._at(home, partial(self._moor, route.vessel, boat))

    def _stop(self, job: Job) -> None:
        job.unit.stopped_for_work = True
        job.unit.on_station = job.route.move == Move.VISIT
        job.unit.review(self.now)

    def _leave_unit(self, job: Job) -> None:
        unit = job.unit
        unit.taken_by, unit.stopped_for_work, unit.on_station = None, False, True
        if not job.hours_left:
            unit.jobs.remove(job)
            unit.review(self.now)
            if not self.tasks[job.task].in_port:
                self._complete(job, 0.0)
        if self.closed:
            self._remove(unit)
            return
        if job.hours_left:
            self._await_trip(job)
        while unit.held:
            self._enqueue(unit.held.pop())

    def _reach_port(self, towed: Job) -> None:
        """Everything that the unit is waiting for is done in port, one job after another."""
        if towed.task == REMOVAL:
            self._complete(towed, 0.0)
        if self.closed:
            return
        port_hours = 0.0
        for job in towed.unit.jobs:
            task = self.tasks[job.task]
            hours = task.hours if task.in_port else job.hours_left
            port_hours += hours
            self._complete(job, hours * task.cost_per_hour)
        # The tow back keeps the unit, and is as old in the queue as the job that brought it in.
        route = self.routes[towed.task][1]
        back = Job(towed.unit, towed.task, towed.raised, 1.0, route, route.work_hours)
        towed.unit.jobs, towed.unit.taken_by = [back], back
        self._at(self.now + port_hours, partial(self._leave_port, back))

    def _leave_port(self, job: Job) -> None:
        if not self.closed:
            job.unit.stopped_for_work = False
            self._await_trip(job)

    def _complete(self, job: Job, port_labour_cost: float) -> None:
        job.done = True
        self.log.completions.append(Completion(job.task, self.now, port_labour_cost))

    def _moor(self, vessel: int, boat: Boat) -> None:
        self.fleets[vessel].put_back(boat)
        self._wake(vessel, self.now)


def _poisson_pairs(mean: float, random: np.random.Generator) -> list[list[float]]:
    """A Poisson number of uniform pairs.

    A higher mean keeps the same pairs and adds more, so parks that differ in reliability share their luck.
    """
    draws = random.random((int(mean + 10 * math.sqrt(mean)) + 20, 3))
    pairs: list[list[float]] = draws[-np.log1p(-draws[:, 0]).cumsum() < mean, 1:].tolist()
    return pairs


def _bring_free_job_to_head(queue: _Queue) -> bool:
    """Drop jobs that were done in port, and hand back to their unit those that must wait for it."""
    while queue:
        job = queue[0][2]
        if not job.done and job.unit.taken_by in (None, job):
            return True
        heapq.heappop(queue)
        if not job.done:
            job.unit.held.append(job)
    return False

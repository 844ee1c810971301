"""The scenarios of model_sharing.go, in SimPy. There a lower number is a higher priority."""

import simpy

from logbook import scenario


def after(env, delay, body):
    """Starts a process that runs the generator body after a delay."""

    def delayed():
        yield env.timeout(delay)
        yield from body

    return env.process(delayed())


def use(env, desk, actor, work, patience=None, **priority):
    """Holds a desk for some work, and goes back into line if it is preempted."""
    while True:
        with desk.request(**priority) as request:
            if not (yield from env.wait(actor, "acquire", request, env.limit(patience))):
                return
            began = env.now
            if (yield from env.sleep(actor, "release", work)) or request in desk.users:
                return
            work -= env.now - began


def queue(env, servers):
    desk = simpy.Resource(env, servers)
    for i, service in enumerate([7.5, 4.25, 6.125, 1.5, 3.75, 0.5]):
        after(env, i, use(env, desk, "ABCDEF"[i], service))
    yield env.timeout(4.5)
    env.log("M", "inUse", desk.count)
    env.log("M", "length", len(desk.queue))


def one_server(env):
    env.process(queue(env, 1))


def three_servers(env):
    env.process(queue(env, 3))


def reneging(env):
    desk = simpy.Resource(env)
    for actor, arrival, patience in zip("ABCDEF", [0, 1, 2, 3, 4, 6], [1, 6.5, 3.25, 20, 1.75, 20]):
        after(env, arrival, use(env, desk, actor, 10, patience))


@scenario
def interrupted_in_line(env):
    desk = simpy.Resource(env)
    visitors = [after(env, i / 8, use(env, desk, actor, 5)) for i, actor in enumerate("ABCDE")]
    for i in (2, 1, 0):
        yield env.timeout(1)
        visitors[i].interrupt(1)


def several_units(env):
    free = simpy.Container(env, capacity=5, init=5)

    def use_units(actor, units, work):
        yield from env.wait(actor, "acquire", free.get(units))
        yield from env.sleep(actor, "release", work)
        free.put(units)

    for i, units in enumerate([3, 4, 1, 5, 2, 2]):
        after(env, i, use_units("ABCDEF"[i], units, 6.5 - i / 4))


def arrive_by_rank(env, desk, work, ranks):
    for i, rank in enumerate(ranks):
        after(env, i, use(env, desk, "ABCDEF"[i], work, priority=-rank))


def priority_line(env):
    arrive_by_rank(env, simpy.PriorityResource(env), 5.25, [0, 1, -1, 2.5, 1, 2.5])


def preemptive_resume(env):
    arrive_by_rank(env, simpy.PreemptiveResource(env), 5.25, [0, 1, -1, 2.5, 1, 2.5])


def choice_of_victim(env):
    arrive_by_rank(env, simpy.PreemptiveResource(env, 3), 10.25, [1, 0, 1, 2, 2, 1])


@scenario
def shifts(env):
    """SimPy cannot change a capacity, so a request that goes first stands for each unit that is absent."""
    desk = simpy.PriorityResource(env, 3)
    absent = [desk.request(priority=-1) for _ in range(2)]
    for i, actor in enumerate("ABCDEFGH"):
        after(env, i / 8, use(env, desk, actor, 3.25 + i / 16))
    for capacity in (3, 1, 0, 0, 2):
        yield env.timeout(2)
        while len(absent) < 3 - capacity:
            absent.append(desk.request(priority=-1))
        while len(absent) > 3 - capacity:
            request = absent.pop()
            request.cancel()
            desk.release(request)


def two_resources(env):
    desk, crane = simpy.Resource(env, 2), simpy.Resource(env)

    def held():
        return sum(request.proc is env.active_process for request in desk.users + crane.users)

    def lift(actor):
        with crane.request() as request:
            yield request
            env.log(actor, "acquire", held())
            yield env.timeout(1)

    def ship(actor):
        with desk.request() as request:
            yield request
            yield from lift(actor)
            yield env.timeout(0.375)
            yield from lift(actor)
            env.log(actor, "end", held())

    for i, actor in enumerate("ABCD"):
        after(env, i / 4, ship(actor))


def transfer(env, actor, step, call, amount, patience=None):
    """Makes a container's put or get, or a store's put."""
    with call(amount) as request:
        yield from env.wait(actor, step, request, env.limit(patience), getattr(amount, "item", amount))


def take(env, actor, step, store, patience=None):
    with store.get() as request:
        if (yield from env.attempt(actor, request, env.limit(patience))):
            env.log(actor, step, getattr(request.value, "item", request.value))


def visit_tank(env, tank, actor, arrival, change, patience=None):
    step, call = ("fill", tank.put) if change > 0 else ("drain", tank.get)
    return after(env, arrival, transfer(env, actor, step, call, abs(change), patience))


@scenario
def empty_tank(env):
    tank = simpy.Container(env, init=10)
    for i, change in enumerate([-7.5, -6, -1, 2, -50, 3, 100]):
        visit_tank(env, tank, "ABCDEFG"[i], i + 1, change)
    yield env.timeout(8)
    env.log("M", "level", tank.level)


@scenario
def full_tank(env):
    tank = simpy.Container(env, capacity=10)
    for i, change in enumerate([6, 7, 2, -1, -4.5]):
        visit_tank(env, tank, "ABCDE"[i], i + 1, change)
    yield env.timeout(6)
    env.log("M", "level", tank.level)


@scenario
def failed_tank_waits(env):
    tank = simpy.Container(env, capacity=10, init=5)
    visit_tank(env, tank, "A", 1, -6, patience=1.5)
    visit_tank(env, tank, "B", 2, 6, patience=1.5)
    c = visit_tank(env, tank, "C", 4, -8)
    visit_tank(env, tank, "D", 5, -7, patience=9)
    visit_tank(env, tank, "E", 7, 4)
    yield env.timeout(6)
    c.interrupt(1)
    yield env.timeout(2)
    env.log("M", "level", tank.level)


@scenario
def bounded_store(env):
    belt = simpy.Store(env, 2)

    def consumer():
        for _ in range(6):
            env.log("A", "get", (yield belt.get()))
            yield env.timeout(2.625)

    env.process(consumer())
    for part in range(6):
        yield env.timeout(0.75)
        yield belt.put(part)
        env.log("M", "put", part)
    yield env.timeout(0.125)
    env.log("M", "length", len(belt.items))


@scenario
def failed_store_waits(env):
    belt = simpy.Store(env, 1)
    after(env, 0, take(env, "A", "get", belt, patience=1))
    b = after(env, 0.5, take(env, "B", "get", belt))
    after(env, 0.75, take(env, "C", "get", belt, patience=9))
    after(env, 3, transfer(env, "D", "put", belt.put, 10))
    after(env, 4, transfer(env, "E", "put", belt.put, 20))
    after(env, 5, transfer(env, "F", "put", belt.put, 30, patience=1))
    g = after(env, 5.25, transfer(env, "G", "put", belt.put, 40))
    after(env, 5.5, transfer(env, "H", "put", belt.put, 50, patience=9))
    after(env, 8, take(env, "I", "get", belt))
    after(env, 9, take(env, "J", "get", belt))
    yield env.timeout(2)
    b.interrupt(1)
    yield env.timeout(5)
    g.interrupt(1)


@scenario
def ranked_store(env):
    inbox = simpy.PriorityStore(env, 3)
    for i, rank in enumerate([2, 5, -1, 9, 7]):
        item, patience = simpy.PriorityItem(-rank, 10 + i), 0.5 if i == 4 else None
        after(env, i, transfer(env, "ABCDE"[i], "putRanked", inbox.put, item, patience))
        after(env, 5 + i, take(env, "FGHIJ"[i], "getRanked", inbox, patience))
    yield env.timeout(6.5)
    env.log("M", "length", len(inbox.items))


class Processors:
    """Processor sharing in which each job counts down its own work, and starts a new timer whenever the rate changes."""

    def __init__(self, env, servers):
        self.env, self.servers, self.jobs, self.changed = env, servers, 0, env.event()

    def count(self, change):
        self.jobs += change
        self.changed.succeed()
        self.changed = self.env.event()

    def serve(self, actor, work, patience=None):
        env, left = self.env, work
        limit = env.limit(patience) or env.event()
        self.count(1)
        try:
            while True:
                rate, began = min(1, self.servers / self.jobs), env.now
                done = env.timeout(left / rate)
                happened = yield done | limit | self.changed
                left = max(left - rate * (env.now - began), 0)
                if done in happened:
                    return env.log(actor, "serve", work)
                if limit in happened:
                    return env.log(actor, "timedOut", left)
        except simpy.Interrupt as interrupt:
            env.log(actor, "interrupted", interrupt.cause)
        finally:
            self.count(-1)


def jobs(env, servers):
    cpu = Processors(env, servers)
    for actor, arrival, work in zip("ABCDEF", [0, 1, 2, 3, 4, 20], [5, 2.5, 4, 0.25, 0, 1]):
        after(env, arrival, cpu.serve(actor, work))
    yield env.timeout(3.125)
    env.log("M", "length", cpu.jobs)


def one_processor(env):
    env.process(jobs(env, 1))


def two_processors(env):
    env.process(jobs(env, 2))


@scenario
def abandoned_jobs(env):
    cpu = Processors(env, 1)
    after(env, 0, cpu.serve("A", 4, patience=20))
    b = after(env, 1, cpu.serve("B", 2))
    after(env, 2, cpu.serve("C", 6, patience=3))
    yield env.timeout(3.5)
    b.interrupt(1)

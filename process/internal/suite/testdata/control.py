"""The scenarios of model_control.go, in SimPy."""

from logbook import scenario


def start_task(env, actor, duration):
    return env.process(env.sleep(actor, "end", duration))


def clock(env, actor, period):
    for tick in range(4):
        yield from env.sleep(actor, "sleep", period, value=tick)


def clocks(env):
    for actor, period in zip("ABC", [0.7, 1.1, 0]):
        env.process(clock(env, actor, period))


def family_tree(env):
    def ancestor(number):
        actor = chr(ord("A") + number)
        env.log(actor, "start")
        for child in (2 * number + 1, 2 * number + 2):
            if child < 15:
                yield env.timeout(1 + child / 16)
                env.process(ancestor(child))
        env.log(actor, "end")

    env.process(ancestor(0))


@scenario
def pointer_arguments(env):
    def save(account):
        for _ in range(3):
            yield env.timeout(1)
            account.append(env.now)

    def idle():
        yield env.timeout(2)

    a, b = [], []
    for account in (a, b, a):
        env.process(save(account))
        yield env.timeout(0.25)
    yield env.process(idle())
    env.log("A", "note", sum(a))
    env.log("B", "note", sum(b))


def start_joiner(env, other):
    return env.process(env.wait("J", "join", other))


@scenario
def join_one(env):
    a = start_task(env, "A", 3)
    start_joiner(env, a)
    yield env.timeout(1)
    env.log("M", "note", a.is_alive)
    yield from env.wait("M", "join", a)
    b = start_task(env, "B", 2)
    yield env.timeout(1)
    env.log("M", "note", a.is_alive)
    yield from env.wait("M", "join", a)
    yield from env.wait("M", "join", b)


@scenario
def join_all_of(env):
    tasks = [start_task(env, actor, duration) for actor, duration in zip("ABCD", [2, 5, 1, 3])]
    for group in ([tasks[0], tasks[2]], tasks, []):
        yield from env.wait("M", "joinAll", env.all_of(group))


@scenario
def join_any_of(env):
    a, b, c = start_task(env, "A", 4), start_task(env, "B", 1), start_task(env, "C", 2)
    for group in ([a, b, c], [a, c, c], [a, c, b]):
        ended = yield env.any_of(group)
        env.log("M", "joinAny", [task in ended for task in group].index(True))
    yield from env.sleep("M", "sleep", 5)


@scenario
def joins_within(env):
    a, b = start_task(env, "A", 4), start_task(env, "B", 7)
    yield from env.wait("M", "join", a, env.timeout(1))
    yield from env.wait("M", "joinAny", a | b, env.timeout(1))
    yield from env.wait("M", "joinAll", a & b, env.timeout(3))
    yield from env.wait("M", "join", b, env.timeout(3))
    yield from env.sleep("M", "sleep", 5)


def try_interrupt(process, cause):
    if process.is_alive:
        process.interrupt(cause)
    return process.is_alive


@scenario
def interrupted_join(env):
    a = env.process(env.wait("A", "end", env.event()))
    first, second = start_joiner(env, a), start_joiner(env, a)
    yield env.timeout(1)
    first.interrupt(7)
    yield env.timeout(1)
    a.interrupt(8)
    yield env.timeout(1)
    env.log("M", "interrupt", try_interrupt(second, 9))


@scenario
def resumed_sleep(env):
    def run_machine():
        work, began = 8, env.now
        while not (yield from env.sleep("A", "end", work)):
            work -= env.now - began
            env.log("A", "note", work)
            yield env.timeout(0.75)
            began = env.now

    machine, cause = env.process(run_machine()), 1
    yield env.timeout(3)
    while try_interrupt(machine, cause):
        env.log("M", "interrupt", cause)
        cause += 1
        yield env.timeout(3)


@scenario
def several_interrupts(env):
    a, b = env.process(clock(env, "A", 5)), start_task(env, "B", 5)
    yield env.timeout(1)
    for cause in (10, 11, 12):
        a.interrupt(cause)
    yield env.timeout(1)
    b.interrupt(20)
    b.interrupt(21)
    yield env.timeout(1)
    start_task(env, "C", 1)


@scenario
def shared_deadline(env):
    for patience, duration in ((5, 2), (1.5, 1), (0.25, 1), (None, 1)):
        limit, done = env.limit(patience), 0
        while done < 3 and (yield from env.sleep("M", "sleep", duration, limit)):
            done += 1
        env.log("M", "note", done)


@scenario
def deferred_calls(env):
    def tidy_worker(actor, duration):
        try:
            if not (yield from env.sleep(actor, "sleep", duration)):
                return
            yield env.timeout(0.25)
            env.log(actor, "note", 9)
        finally:
            yield from env.sleep(actor, "end", 0.5)
            env.log(actor, "note", duration)

    a = env.process(tidy_worker("A", 5))
    yield from tidy_worker("M", 1)
    a.interrupt(1)
    yield a
    env.log("M", "end")


class Bell:
    """A signal: one event for each listener, in the order of their priorities."""

    def __init__(self, env):
        self.env, self.line = env, []

    def start_listener(self, actor, arrival, patience=None, priority=0):
        def listen():
            yield self.env.timeout(arrival)
            place = (priority, self.env.event())
            self.line = sorted(self.line + [place], key=lambda place: -place[0])
            if not (yield from self.env.wait(actor, "wait", place[1], self.env.limit(patience))):
                self.line.remove(place)

        return self.env.process(listen())

    def fire(self, most=None):
        woken = self.line[:most]
        del self.line[:most]
        for _, event in woken:
            event.succeed()
        return len(woken)


@scenario
def fire_all(env):
    bell = Bell(env)
    bell.start_listener("A", 1.5)
    bell.start_listener("B", 1.25)
    bell.start_listener("C", 2.25, patience=0.5)
    bell.start_listener("D", 2.5, patience=5)
    for _ in range(4):
        yield env.timeout(1)
        env.log("M", "fire", bell.fire())


@scenario
def fire_one(env):
    bell = Bell(env)
    bell.start_listener("A", 0.125)
    b = bell.start_listener("B", 0.25, priority=2)
    bell.start_listener("C", 0.375, priority=1)
    bell.start_listener("D", 0.5)
    yield env.timeout(0.75)
    b.interrupt(3)
    for _ in range(4):
        yield env.timeout(1)
        env.log("M", "note", len(bell.line))
        env.log("M", "fire", bell.fire(1))


class Stock:
    """A number, each change of which wakes the first whose condition then holds."""

    def __init__(self, env):
        self.env, self.count, self.line = env, 0, {}

    def until(self, condition):
        event = self.env.event()
        self.line[event] = condition
        self.add(0)
        return event

    def add(self, change):
        self.count += change
        for event, condition in self.line.items():
            if condition():
                del self.line[event]
                event.succeed()
                break

    def start_buyer(self, actor, needs, arrival=0, patience=None):
        def buy():
            yield self.env.timeout(arrival)
            enough = self.until(lambda: self.count >= needs)
            if (yield from self.env.wait(actor, "get", enough, self.env.limit(patience), needs)):
                self.add(-needs)
            else:
                del self.line[enough]

        return self.env.process(buy())


@scenario
def conditions(env):
    stock = Stock(env)
    stock.start_buyer("A", 5, arrival=0.25)
    stock.start_buyer("B", 2, arrival=0.5)
    stock.start_buyer("C", 2, arrival=0.75)
    stock.start_buyer("D", 1, arrival=3.5)
    for delivery in (1, 2, 7):
        yield env.timeout(1)
        stock.add(delivery)
    yield stock.until(lambda: stock.count == 0)
    env.log("M", "wait")


@scenario
def failed_conditions(env):
    stock = Stock(env)
    stock.start_buyer("A", 1, patience=1)
    b = stock.start_buyer("B", 1)
    stock.start_buyer("C", 1, patience=9)
    yield env.timeout(2)
    b.interrupt(4)
    yield env.timeout(1)
    stock.add(3)
    yield env.timeout(1)
    env.log("M", "note", stock.count)

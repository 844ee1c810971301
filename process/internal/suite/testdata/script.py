"""Interprets the scripts of model_script.go, with the calls that a user of SimPy would make."""

import simpy


class Script:
    def __init__(self, env, script):
        self.env, self.programs, self.initial = env, script["programs"], script["initial"]
        self.processes = {}
        kind = simpy.PreemptiveResource if script["preemptive"] else simpy.PriorityResource
        self.desk = kind(env, script["servers"])
        self.tank = simpy.Container(env, script["tank"])
        self.belt = simpy.Store(env, script["belt"])
        self.inbox = simpy.PriorityStore(env)
        self.bell, self.stopped = env.event(), env.event()

    def run(self):
        for index in range(self.initial):
            self.start(index)
        self.stopped.callbacks.append(simpy.core.StopSimulation.callback)  # as run(until=…) does, but it need not happen
        self.env.run()

    def start(self, index):
        self.processes[index] = self.env.process(self.interpret(index))

    def interpret(self, index):
        env, actor = self.env, chr(ord("A") + index)
        limit, priority = None, 0
        for instruction in self.programs[index]:
            step, x, y = instruction["step"], instruction["x"], instruction["y"]
            if step == "within":
                limit = env.timeout(x)
            elif step == "priority":
                priority = -x
            elif step == "sleep":
                yield from env.attempt(actor, env.timeout(x), limit, env.now + x)
            elif not self.act(actor, step, x, y):
                event = self.request(step, x, y, priority)
                if (yield from env.attempt(actor, event, limit)):
                    env.log(actor, step, self.value(step, x, event))
                elif hasattr(event, "cancel"):
                    event.__exit__(None, None, None)  # the end of a with statement
        self.release_all()

    def request(self, step, x, y, priority):
        """Returns the event for an instruction that may wait."""
        return {
            "join": lambda: self.processes[x],
            "joinAny": lambda: self.processes[x] | self.processes[y],
            "joinAll": lambda: self.processes[x] & self.processes[y],
            "acquire": lambda: self.desk.request(priority),
            "fill": lambda: self.tank.put(x),
            "drain": lambda: self.tank.get(x),
            "put": lambda: self.belt.put(x),
            "get": self.belt.get,
            "putRanked": lambda: self.inbox.put(simpy.PriorityItem(-y, x)),
            "getRanked": self.inbox.get,
            "wait": lambda: self.bell,
        }[step]()

    def value(self, step, x, event):
        """Returns the value for the log after a wait has succeeded."""
        if step == "joinAny":
            return 0 if self.processes[x] in event.value else 1
        if step == "getRanked":
            return event.value.item
        return event.value if step == "get" else 0

    def act(self, actor, step, x, y):
        """Runs an instruction that never waits, or returns False if it is of the other kind."""
        readings = {"note": 0, "inUse": self.desk.count, "level": self.tank.level, "length": len(self.belt.items)}
        if step in readings:
            self.env.log(actor, step, readings[step])
        elif step == "start":
            self.start(int(x))
        elif step == "interrupt":
            if self.processes[x].is_alive:
                self.processes[x].interrupt(y)
        elif step == "release":
            self.release_all()
        elif step == "fire":
            self.bell.succeed()
            self.bell = self.env.event()
        elif step == "stop":
            self.stopped.succeed()
        else:
            return False
        return True

    def release_all(self):
        for request in list(self.desk.users):
            if request.proc is self.env.active_process:
                self.desk.release(request)

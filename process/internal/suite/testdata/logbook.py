"""What all scenarios share: an environment with a log, and a wait that can fail."""

import simpy
from simpy.resources.resource import Preempted


def scenario(main):
    """Turns a generator function into a function that starts it as the first process."""
    return lambda env: env.process(main(env))


class Environment(simpy.Environment):
    def __init__(self):
        super().__init__()
        self.entries = []

    def log(self, actor, step, value=0):
        self.entries.append({"actor": actor, "step": step, "time": self.now, "value": float(value)})

    def limit(self, patience):
        """Returns the event that ends a wait, or None if there is no patience."""
        return self.timeout(patience) if patience else None

    def attempt(self, actor, event, limit=None, end=None):
        """Waits for an event, or else logs why not. end is the time at which a sleep is due."""
        try:
            if limit is None:
                yield event
                return True
            yield event | limit
            if event.processed:  # the same as looking in the result, which however omits an event made by | or &
                return True
            step = "timedOut"
        except simpy.Interrupt as interrupt:
            if not isinstance(interrupt.cause, Preempted):
                self.log(actor, "interrupted", interrupt.cause)
                return False
            step = "preempted"
        self.log(actor, step, 0 if end is None else end - self.now)
        return False

    def wait(self, actor, step, event, limit=None, value=0):
        """Is attempt, but logs a success too."""
        ok = yield from self.attempt(actor, event, limit)
        if ok:
            self.log(actor, step, value)
        return ok

    def sleep(self, actor, step, duration, limit=None, value=0):
        ok = yield from self.attempt(actor, self.timeout(duration), limit, self.now + duration)
        if ok:
            self.log(actor, step, value)
        return ok

# The model of main.go in SimPy, for comparison: python3 mm1.py CUSTOMERS prints the mean sojourn.
import sys
from random import expovariate, seed

import simpy


def arrivals(env, waiting):
    while True:
        yield env.timeout(expovariate(0.9))
        waiting.put(env.now)


def server(env, waiting, customers):
    total = 0
    for _ in range(customers):
        arrived = yield waiting.get()
        yield env.timeout(expovariate(1))
        total += env.now - arrived
    return total / customers


seed(0)
env = simpy.Environment()
waiting = simpy.Store(env)
env.process(arrivals(env, waiting))
print(env.run(env.process(server(env, waiting, int(sys.argv[1])))))

# The model of main.go in SimPy, for comparison. Times are in minutes.
from random import expovariate, seed
from statistics import mean

import simpy

GAP, SERVICE, PATIENCE, CLOSING, TELLERS = 2, 5, 10, 480, 3


def arrivals(env, tellers, stay, reneged):
    while env.now + (gap := expovariate(1 / GAP)) < CLOSING:
        yield env.timeout(gap)
        env.process(customer(env, tellers, stay, reneged))


def customer(env, tellers, stay, reneged):
    arrived, service = env.now, expovariate(1 / SERVICE)
    with tellers.request() as turn:
        served = turn in (yield turn | env.timeout(expovariate(1 / PATIENCE)))
        reneged.append(not served)
        if served:
            yield env.timeout(service)
            stay.append(env.now - arrived)


def replicate(number):
    seed(number)
    env, stay, reneged = simpy.Environment(), [], []
    env.process(arrivals(env, simpy.Resource(env, TELLERS), stay, reneged))
    env.run()
    return mean(stay), mean(reneged)


stay, reneged = zip(*map(replicate, range(1000)))
print(f"stay {mean(stay):.4}, reneged {mean(reneged):.4}")

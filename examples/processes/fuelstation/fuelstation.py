# The model of main.go in SimPy, for comparison. Times are in minutes, and amounts in litres.
from random import expovariate, seed, uniform
from statistics import mean

import simpy

GAP, FLOW, LOW, DRIVE, LOAD, PUMPS, TANK = 2, 10, 2000, 45, 6000, 3, 8000


class Station:
    def __init__(self, env):
        self.pumps, self.tank = simpy.Resource(env, PUMPS), simpy.Container(env, TANK, init=TANK)
        self.low, self.stay, self.sold, self.deliveries = env.event(), [], 0, 0
        env.process(self.tanker(env))
        env.process(self.arrivals(env))

    def arrivals(self, env):
        while True:
            yield env.timeout(expovariate(1 / GAP))
            env.process(self.car(env))

    def car(self, env):
        arrived, litres = env.now, uniform(20, 60)
        with self.pumps.request() as turn:
            yield turn
            yield self.tank.get(litres)
            self.sold += litres
            if self.tank.level < LOW and not self.low.triggered:
                self.low.succeed()
            yield env.timeout(litres / FLOW)
            self.stay.append(env.now - arrived)

    def tanker(self, env):
        while True:
            yield self.low
            yield env.timeout(expovariate(1 / DRIVE))
            yield self.tank.put(LOAD)
            self.low, self.deliveries = env.event(), self.deliveries + 1


def replicate(number):
    seed(number)
    env = simpy.Environment()
    station = Station(env)
    env.run(until=7 * 24 * 60)
    return mean(station.stay), station.sold, station.deliveries


stay, sold, deliveries = zip(*map(replicate, range(100)))
print(f"stay {mean(stay):.4}, sold {mean(sold):.0f}, deliveries {mean(deliveries):.2f}")

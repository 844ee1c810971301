"""Runs scenarios in SimPy.

Standard input has a JSON list, each of whose elements is the name of a scenario, or a script.
Standard output gets the list of their logs.
"""

import json
import sys

import control
import script
import sharing
from logbook import Environment


def run(scenario):
    env = Environment()
    if isinstance(scenario, str):
        main = getattr(control, scenario, None) or getattr(sharing, scenario)
        main(env)
        env.run()
    else:
        script.Script(env, scenario).run()
    return list(env.entries)  # a copy, since Python runs the finally clauses of unfinished generators later


json.dump([run(scenario) for scenario in json.load(sys.stdin)], sys.stdout)

package main

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

func TestAgainstTheory(t *testing.T) {
	results := simtest.SameInLanes(t, sim.Options{Replications: 21},
		sim.Scenario[MM1]{Name: "light", Model: MM1{Gap: 2, Customers: 2000}},
		sim.Scenario[MM1]{Name: "heavy", Model: MM1{Gap: 1 / 0.8, Customers: 5000}},
	)
	simtest.Agrees(t, results[0], 0.05, map[string]float64{"sojourn": 1 / (1 - 0.5)})
	simtest.Agrees(t, results[1], 0.1, map[string]float64{"sojourn": 1 / (1 - 0.8)})
}

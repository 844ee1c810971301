package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// A trial times some cases that the page compares with each other, one right after another,
// and records their times. Each call is one round.
type trial func() error

// roundCounts summarizes how many rounds the trials have had.
type roundCounts struct{ Min, Median int }

// interleave runs every trial once, and then runs further rounds until budget has passed.
// Each trial's rounds are spread over the whole time, so that no slow period of the machine
// covers them all. A trial that takes four times as long as another gets half as many rounds.
func interleave(trials []trial, budget time.Duration) (roundCounts, error) {
	type trialState struct {
		run     trial
		rounds  int
		elapsed time.Duration // in all its rounds
	}
	states := make([]*trialState, len(trials))
	for i, t := range trials {
		states[i] = &trialState{run: t}
	}
	for began := clock.Now(); ; {
		// The next trial has the least product of elapsed time and rounds, which gives that ratio.
		next := slices.MinFunc(states, func(a, b *trialState) int {
			return cmp.Or(cmp.Compare(a.elapsed*time.Duration(a.rounds), b.elapsed*time.Duration(b.rounds)), a.rounds-b.rounds)
		})
		if next.rounds > 0 && clock.Since(began) >= budget {
			break
		}
		start := clock.Now()
		if err := next.run(); err != nil {
			return roundCounts{}, err
		}
		next.rounds++
		next.elapsed += clock.Since(start)
	}
	slices.SortFunc(states, func(a, b *trialState) int { return a.rounds - b.rounds })
	return roundCounts{states[0].rounds, states[len(states)/2].rounds}, nil
}

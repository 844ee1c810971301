package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// A trial does one round: it times each subject of some ratios, one right after another.
type trial func() error

// rounds says how often the trials have run.
type rounds struct{ Fewest, Median int }

// interleave runs every trial once, and goes on until the budget is spent. Each trial's
// rounds are spread over the whole time, so that no slow spell of the machine covers them
// all. One that takes four times as long gets half as many.
func interleave(trials []trial, budget time.Duration) (rounds, error) {
	type account struct {
		trial
		rounds int
		spent  time.Duration
	}
	accounts := make([]*account, len(trials))
	for i, t := range trials {
		accounts[i] = &account{trial: t}
	}
	for began := clock.Now(); ; {
		next := slices.MinFunc(accounts, func(a, b *account) int {
			return cmp.Or(cmp.Compare(a.spent*time.Duration(a.rounds), b.spent*time.Duration(b.rounds)), a.rounds-b.rounds)
		})
		start := clock.Now()
		if next.rounds > 0 && clock.Since(began) >= budget {
			break
		}
		if err := next.trial(); err != nil {
			return rounds{}, err
		}
		next.rounds++
		next.spent += clock.Since(start)
	}
	slices.SortFunc(accounts, func(a, b *account) int { return a.rounds - b.rounds })
	return rounds{accounts[0].rounds, accounts[len(accounts)/2].rounds}, nil
}

// lowest keeps the lowest figure of each subject. Other work on the machine only ever adds to a time.
type lowest[Subject comparable] map[Subject]float64

func (l lowest[Subject]) note(s Subject, figure float64) {
	if before, ok := l[s]; !ok || figure < before {
		l[s] = figure
	}
}

// of panics if there is no figure, which a template turns into an error.
func (l lowest[Subject]) of(s Subject) float64 {
	figure, ok := l[s]
	if !ok {
		panic(fmt.Errorf("%v has not been measured", s))
	}
	return figure
}

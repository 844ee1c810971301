package chooser_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/lockstep/lockstep/sim/internal/runner/chooser"
)

// A workload returns the nanoseconds per event on each path, at a point from 0 to 1 in a run.
type workload func(progress float64) (lanes, scalar float64)

func steady(lanes, scalar float64) workload {
	return func(float64) (float64, float64) { return lanes, scalar }
}

// simulate runs a chooser on a simulated clock. If noisy is true, the system now and then takes the core away.
// It returns the cost of the chosen paths divided by that of always using the faster one. The noise
// affects only the clock that the chooser sees, and is in neither cost.
func simulate(w workload, events int64, noisy bool) float64 {
	r := rand.New(rand.NewPCG(1, 1))
	next, scalar := chooser.New(0), false
	var now time.Duration
	var total, best float64
	for done := int64(0); done < events; {
		inLanes, asScalar := w(float64(done) / float64(events))
		round, cost := int64(4096), inLanes
		if scalar {
			round, cost = 256, asScalar
		}
		total, best, done = total+cost*float64(round), best+min(inLanes, asScalar)*float64(round), done+round
		took := time.Duration(cost * float64(round))
		if noisy {
			took += time.Duration(float64(took) * r.Float64() / 4)
			if time.Duration(r.Int64N(int64(5*time.Millisecond))) < took {
				took += 4 * time.Millisecond
			}
		}
		now += took
		scalar = next(now, round)
	}
	return total / best
}

func TestTheChoiceIsNearTheBest(t *testing.T) {
	for name, w := range map[string]workload{
		"lanes far ahead":  steady(5, 35),
		"lanes ahead":      steady(60, 90),
		"about equal":      steady(100, 103),
		"scalar ahead":     steady(280, 190),
		"scalar far ahead": steady(900, 40),
		"lanes empty at the end": func(progress float64) (float64, float64) {
			return 30 + max(0, progress-0.8)*3000, 90
		},
		"lanes start slow": func(progress float64) (float64, float64) { return 40 + max(0, 0.05-progress)*4000, 90 },
		"both slow down":   func(progress float64) (float64, float64) { return 10 + 100*progress, 20 + 200*progress },
	} {
		for noisy, maxRatio := range map[bool]float64{false: 1.1, true: 1.2} {
			if got := simulate(w, 10_000_000, noisy); got > maxRatio {
				t.Errorf("%s, noisy %v: the run takes %.3f times as long as the best choice would", name, noisy, got)
			}
		}
	}
}

func TestOneSlowTrialDoesNotDecideARun(t *testing.T) {
	// The lanes lose at the start, and their first trial is ten times as slow as they are later.
	next, scalar, trials := chooser.New(0), false, 0
	var now, asScalar time.Duration
	for now < 200*time.Millisecond {
		events, took := int64(4096), []time.Duration{200, 700, 70}[min(trials, 2)]*4096
		if scalar {
			events, took = 256, 100*256
			asScalar += took
		}
		now += took
		wasScalar := scalar
		scalar = next(now, events)
		if wasScalar && !scalar {
			trials++
		}
	}
	if asScalar > now/5 {
		t.Errorf("%v of %v were on the slower path", asScalar, now)
	}
}

func TestRoundsWithoutEventsAreTimedToo(t *testing.T) {
	next, scalar, scalarRounds := chooser.New(0), false, 0
	for now, i := time.Duration(0), 0; i < 100_000; i++ {
		now += time.Microsecond
		if scalar {
			scalarRounds++
		} else {
			now += 100 * time.Microsecond
		}
		scalar = next(now, 0)
	}
	if scalarRounds < 99_000 {
		t.Errorf("%d of 100,000 rounds were scalar", scalarRounds)
	}
}

func Example() {
	// A round of 1,000 events takes 300 µs in lanes, and 100 µs as scalar Go.
	next, scalar, rounds := chooser.New(0), false, map[bool]int{}
	for now := time.Duration(0); now < time.Second; scalar = next(now, 1000) {
		now += map[bool]time.Duration{false: 300, true: 100}[scalar] * time.Microsecond
		rounds[scalar]++
	}
	fmt.Printf("%d%% of the rounds are scalar\n", 100*rounds[true]/(rounds[true]+rounds[false]))
	// Output: 99% of the rounds are scalar
}

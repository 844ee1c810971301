package pilot

import (
	"math"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

const (
	// A [roundRobin] starts no round once roundsBudget has passed, or five times that for the first
	// minRounds rounds. The very first always starts, and a round that has started is finished.
	roundsBudget = time.Second
	minRounds    = 3
	maxRounds    = 9

	// minTurnTime is how long a candidate repeats a short task in one turn, so that even
	// a coarse clock can time it.
	minTurnTime = time.Millisecond
)

// A roundRobin finds the lowest time of each of several candidates. Other work on the machine
// comes in bursts, so the candidates take turns rather than being timed one after another. A round
// gives each candidate one turn.
type roundRobin struct {
	stage    string // for progress
	progress progressFunc
	// dropFactor saves time: once half of the budget has passed, a candidate that has had
	// two turns gets no more if it takes over dropFactor times as long as the fastest.
	dropFactor float64
	// turn times a candidate once. If it returns +Inf in round 0, the candidate gets no more
	// turns, unless its element of lowest already held a finite time.
	turn func(candidate, round int) (float64, error)
}

// run times the candidates, and records each one's times in its element of lowest. The progress
// that it reports reaches 1 after minRounds rounds, though more may follow.
func (r roundRobin) run(lowest []clock.Lowest) error {
	var fastest clock.Lowest // of all candidates
	start := clock.Now()
	for round := range maxRounds {
		allowed := roundsBudget
		if round < minRounds {
			allowed *= 5
		}
		if clock.Since(start) > allowed && round > 0 {
			break
		}
		dropSlow := round > 1 && clock.Since(start) > roundsBudget/2
		for i := range lowest {
			neverTimed := round > 0 && math.IsInf(lowest[i].Value(), 1)
			if neverTimed || dropSlow && lowest[i].Value() > r.dropFactor*fastest.Value() {
				continue
			}
			r.progress.report(r.stage, min(float64(round*len(lowest)+i)/float64(minRounds*len(lowest)), 1))
			ns, err := r.turn(i, round)
			if err != nil {
				return err
			}
			fastest.Record(lowest[i].Record(ns))
		}
	}
	return nil
}

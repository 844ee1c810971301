package pilot

import (
	"math"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// Other work on the machine only ever adds to a time, and comes in spells. So the
// contenders take turns, in rounds, and each one's lowest time counts.
const (
	leastRounds = 3 // unless they take several budgets
	mostRounds  = 9
	budget      = time.Second // after which no further round starts

	// leastTurn is how long a contender repeats a short task, so that even a coarse clock sees it.
	leastTurn = time.Millisecond
)

// A race finds the lowest times of some contenders.
type race struct {
	stage      string
	progress   progress
	contenders int
	// Once half of the budget is spent, a contender that has had two turns gets no
	// more if it is over so many times as slow as the leader.
	reach float64
	// turn returns a contender's time, or +Inf if it is out of the race.
	turn func(contender, round int) (float64, error)
}

func (r race) run() ([]float64, error) {
	lowest := slices.Repeat([]float64{math.Inf(1)}, r.contenders)
	start := clock.Now()
	for round := range mostRounds {
		allowed := budget
		if round < leastRounds {
			allowed *= 5
		}
		if clock.Since(start) > allowed && round > 0 {
			break
		}
		thrifty := round > 1 && clock.Since(start) > budget/2
		for i := range lowest {
			if round > 0 && math.IsInf(lowest[i], 1) || thrifty && lowest[i] > r.reach*slices.Min(lowest) {
				continue
			}
			r.progress.tell(r.stage, min(float64(round*len(lowest)+i)/float64(leastRounds*len(lowest)), 1))
			t, err := r.turn(i, round)
			if err != nil {
				return nil, err
			}
			lowest[i] = min(lowest[i], t)
		}
	}
	return lowest, nil
}

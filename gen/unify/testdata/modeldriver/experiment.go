package modeldriver

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"reflect"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/sim"
)

// An experiment holds the options of a run, and the parameters from which its scenarios are drawn.
type experiment struct {
	sim.Options
	scenarioCount int
	differing     int  // the percentage of its values in which a scenario differs from the first
	mayFail       bool // the last scenario may have invalid values
}

func hash(text string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64()
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// experiments returns the experiments for the named model. The simple ones come first, so that a
// mismatch is reported in its simplest form. The widths are one lane, fewer than the 16 lanes that a
// row of memory holds, 16, and more.
func experiments(model string) []experiment {
	r := rand.New(rand.NewPCG(hash(model), 0))
	var all []experiment
	for _, mayFail := range []bool{false, true} {
		for _, scenarioCount := range []int{1, 3} {
			for _, width := range []int{1, 5, 16, 20} {
				all = append(all, experiment{drawOptions(r, width), scenarioCount, pick(r, 5, 30, 100), mayFail})
			}
		}
	}
	return all
}

// drawOptions asks for more replications than lanes, so that lanes start again at different times.
func drawOptions(r *rand.Rand, width int) sim.Options {
	o := sim.Options{
		Seed: r.Uint64N(1000), Workers: 1, Width: width, Replications: 2 * (1 + width/2 + r.IntN(3)),
		Horizon: pick(r, 0.0, 0, 4, 40), Warmup: pick(r, 0, 0, 1, 2.5),
		Antithetic: r.IntN(4) == 0, Independent: r.IntN(4) == 0, Queue: calendar.Auto,
	}
	if r.IntN(6) == 0 {
		o.Queue = pick(r, calendar.Names()...)
	}
	return o
}

func (e experiment) String() string {
	return fmt.Sprintf("%d scenarios of %d replications (seed %d, width %d, horizon %v, warm-up %v, antithetic %t, independent %t, queue %s)",
		e.scenarioCount, e.Replications, e.Seed, e.Width, e.Horizon, e.Warmup, e.Antithetic, e.Independent, e.Queue)
}

// scenarios returns a slice of models.
func (e experiment) scenarios(model reflect.Type) reflect.Value {
	models := reflect.MakeSlice(reflect.SliceOf(model), e.scenarioCount, e.scenarioCount)
	for i := range e.scenarioCount {
		s := scenario{seed: e.Seed, number: uint64(i), differing: e.differing, mayFail: e.mayFail && i == e.scenarioCount-1}
		s.fill(models.Index(i), "")
	}
	return models
}

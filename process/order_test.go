package process_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// The line is long enough for a deep heap, which processes leave at every depth while others are served.
func TestALongLineServesByPriorityAndThenByArrival(t *testing.T) {
	type customer struct {
		number             int
		priority, patience float64
	}
	random := rand.New(rand.NewPCG(1, 2))
	customers := make([]customer, 2000)
	for i := range customers {
		customers[i] = customer{i, float64(random.IntN(50)), math.Inf(1)}
		if random.IntN(2) == 0 {
			customers[i].patience = float64(random.IntN(len(customers))) + 0.5
		}
	}

	var got, want []int
	for _, c := range slices.SortedStableFunc(slices.Values(customers), func(a, b customer) int { return cmp.Compare(b.priority, a.priority) }) {
		if turn := float64(1 + len(want)); turn < c.patience {
			want = append(want, c.number)
		}
	}
	simtest.Run(t, newWorkshop(func(m *workshop, p process.Proc) {
		serve := func(p process.Proc, c customer) {
			if m.desk.Acquire(p.WithPriority(c.priority).Within(c.patience)) {
				defer m.desk.Release(p)
				got = append(got, c.number)
				p.Sleep(1)
			}
		}
		m.desk.Acquire(p)
		defer m.desk.Release(p)
		for _, c := range customers {
			process.GoWith(p, serve, c)
		}
		p.Sleep(1)
	}), sim.Options{Replications: 1})
	if !slices.Equal(got, want) {
		t.Errorf("served %v, want %v", got, want)
	}
}

func TestWorkThatEndsExactlyAtItsTimeLimitSucceeds(t *testing.T) {
	r := simtest.Run(t, newWorkshop(func(m *workshop, p process.Proc) {
		for _, duration := range []float64{0, 5} {
			if p.Within(duration).Sleep(duration) && m.cpu.Serve(p.Within(duration), duration) {
				m.done.Inc()
			}
		}
	}), sim.Options{Replications: 1})
	checkMetrics(t, r, map[string]float64{"done": 2, "cpu.stay": 2.5, "cpu.utilization": 0.5})
}

package measure

import (
	"slices"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/unified"
)

// A MarkovPlan says which queues to time under one Markov hold model.
type MarkovPlan struct {
	hold.MarkovConfig
	Queues     []string
	Lanes      int
	Operations int  // in each lane
	Baselines  bool // also time container/heap and the tuned heap

	// Progress has the same meaning as in a [Plan].
	Progress func(label string, done float64)
}

// A MarkovResult is the outcome for one queue.
type MarkovResult struct {
	Queue     string
	NsPerOp   float64 // for an executed operation in one lane
	Executed  int64   // operations, in all lanes
	Retired   []int   // the lanes that have run empty
	Checksum  uint64
	Baselines []Baseline
}

// Run times the queues, and returns their results in the plan's order.
func (p MarkovPlan) Run() (results []MarkovResult, err error) {
	if p.Progress == nil {
		p.Progress = func(string, float64) {}
	}
	if p.Baselines {
		if err := checkBaselineFits(p.Size + p.baselineOperations()); err != nil {
			return nil, err
		}
	}
	var baselines []Baseline
	for _, queue := range p.Queues {
		r, err := p.timeQueue(queue)
		if err != nil {
			return nil, err
		}
		if p.Baselines && baselines == nil {
			baselines = []Baseline{p.timeBaseline(baseline.Container), p.timeBaseline(baseline.Tuned)}
		}
		r.Baselines = baselines
		results = append(results, r)
	}
	return results, nil
}

func (p MarkovPlan) budget() time.Duration { return budgetPerTiming(len(p.Queues)) }

// timeQueue times the named vector queue. The result has no baselines yet.
func (p MarkovPlan) timeQueue(queue string) (MarkovResult, error) {
	// With room to grow, a timing that is too long to be repeated seldom includes a reallocation.
	q, err := calendar.New(queue, p.Lanes, min(p.Size+min(p.Size, p.Operations), unified.MaxLen))
	if err != nil {
		return MarkovResult{}, SizeError{err}
	}
	var m *hold.Markov
	ns, err := lowestTime(p.budget(), func() (_ time.Duration, err error) {
		p.Progress(queue+", filling", 0)
		if m, err = hold.NewMarkov(q, p.MarkovConfig); err != nil {
			return 0, err
		}
		return timeInChunks(p.Operations, p.Lanes, m.Run, func(done float64) bool {
			p.Progress(queue, done)
			return m.Retired().Count() < p.Lanes
		})
	})
	if err != nil {
		return MarkovResult{}, err
	}
	return MarkovResult{
		Queue: queue, NsPerOp: ns / float64(m.Executed()), Executed: m.Executed(),
		Retired: slices.AppendSeq([]int{}, m.Retired().Active()), Checksum: m.Checksum(),
	}, nil
}

// baselineOperations returns the number of operations in one replication of a baseline.
func (p MarkovPlan) baselineOperations() int { return min(p.Operations, maxBaselineSteps) }

func (p MarkovPlan) timeBaseline(b baseline.Entry) Baseline {
	operations, executed := p.baselineOperations(), 0
	p.Progress(b.Title, 0)
	ns, _ := lowestTime(p.budget(), func() (time.Duration, error) {
		replications := b.NewMarkovReplications(p.MarkovConfig, baselineReplications(p.Lanes, operations, p.Size), operations)
		start := clock.Now()
		executed = replications.Run(operations)
		return clock.Since(start), nil
	})
	return Baseline{b, ns / float64(executed)}
}

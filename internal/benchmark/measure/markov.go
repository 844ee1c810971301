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
	Operations int // in each lane
	Baselines  bool

	// Progress is as in a [Plan].
	Progress func(subject string, done float64)
}

// A MarkovResult is the outcome for one queue.
type MarkovResult struct {
	Queue     string
	NsPerOp   float64 // for an executed operation
	Executed  int64   // operations, in all lanes
	Retired   []int   // lanes
	Checksum  uint64
	Baselines []Baseline
}

// Run returns the results in the order of the queues.
func (p MarkovPlan) Run() (results []MarkovResult, err error) {
	if p.Progress == nil {
		p.Progress = func(string, float64) {}
	}
	if p.Baselines {
		if err := checkScalar(p.Size + p.scalarOperations()); err != nil {
			return nil, err
		}
	}
	var baselines []Baseline
	for _, queue := range p.Queues {
		r, err := p.vector(queue)
		if err != nil {
			return nil, err
		}
		if p.Baselines && baselines == nil {
			baselines = []Baseline{p.scalar(baseline.Container), p.scalar(baseline.Tuned)}
		}
		r.Baselines = baselines
		results = append(results, r)
	}
	return results, nil
}

func (p MarkovPlan) budget() time.Duration { return share(len(p.Queues)) }

func (p MarkovPlan) vector(queue string) (MarkovResult, error) {
	// With room to grow, a timing that has only one round seldom includes a reallocation.
	q, err := calendar.New(queue, p.Lanes, min(p.Size+min(p.Size, p.Operations), unified.MaxLen))
	if err != nil {
		return MarkovResult{}, SizeError{err}
	}
	var m *hold.Markov
	lowest, err := fastest(p.budget(), func() (_ time.Duration, err error) {
		p.Progress(queue+", filling", 0)
		if m, err = hold.NewMarkov(q, p.MarkovConfig); err != nil {
			return 0, err
		}
		return inStrides(p.Operations, p.Lanes, m.Run, func(done float64) bool {
			p.Progress(queue, done)
			return m.Retired().Count() < p.Lanes
		})
	})
	if err != nil {
		return MarkovResult{}, err
	}
	return MarkovResult{
		Queue: queue, NsPerOp: float64(lowest) / float64(m.Executed()), Executed: m.Executed(),
		Retired: slices.AppendSeq([]int{}, m.Retired().Active()), Checksum: m.Checksum(),
	}, nil
}

func (p MarkovPlan) scalarOperations() int { return min(p.Operations, scalarHolds) }

func (p MarkovPlan) scalar(b baseline.Entry) Baseline {
	operations, executed := p.scalarOperations(), 0
	p.Progress(b.Title, 0)
	lowest, _ := fastest(p.budget(), func() (time.Duration, error) {
		replications := b.NewMarkovs(p.MarkovConfig, scalarReplications(p.Lanes, operations, p.Size), operations)
		start := clock.Now()
		executed = replications.Run(operations)
		return clock.Since(start), nil
	})
	return Baseline{b, float64(lowest) / float64(executed)}
}

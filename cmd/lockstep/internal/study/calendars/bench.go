package calendars

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// passes is how often a study goes through its trials. Another program can slow the
// machine for seconds, but seldom at the same point of every pass.
const passes = 3

// The last pass leaves out a queue that is so many times as slow as the witness. It
// would take most of the time, and noise could not change its place.
const hopeless = 20

// A timing is one queue's outcome in a trial.
type timing struct {
	queue    string
	lanes    int
	ns       []float64 // for an operation in one lane, in each phase of the trial
	executed int64
	retired  int
	checksum uint64
}

func (t *timing) keepFaster(other timing) {
	for phase, ns := range other.ns {
		t.ns[phase] = min(t.ns[phase], ns)
	}
}

// A trial is one workload, which is timed on every queue.
type trial struct {
	subject string
	// long says that the queues hold thousands of events. The lists then run in one
	// lane, as in all they would take longer than the rest of the study.
	long bool
	// brief leaves out the last pass, for a trial that is averaged with others.
	brief bool
	time  func(queue string, lanes int) (timing, error)

	best []timing // in the order of calendar.Names
}

// witness is the queue whose checksum every other must give in as many lanes.
const witness = "heap"

func (t *trial) lanes(queue string) int {
	switch {
	case !t.long:
		return Paper.Lanes
	case measure.IsList(queue):
		return 1
	}
	return Paper.LongLanes
}

// pass times each queue once more.
func (t *trial) pass(last bool, tell func(queue string)) error {
	witnessed := map[int]timing{} // by lanes
	for i, queue := range calendar.Names() {
		if last && (t.brief || t.ns(queue) > hopeless*t.ns(witness)) {
			continue
		}
		tell(queue)
		lanes := t.lanes(queue)
		var err error
		if _, ok := witnessed[lanes]; !ok {
			if witnessed[lanes], err = t.time(witness, lanes); err != nil {
				return err
			}
		}
		got := witnessed[lanes]
		if queue != witness {
			if got, err = t.time(queue, lanes); err != nil {
				return err
			}
		}
		if want := witnessed[lanes].checksum; got.checksum != want {
			return fmt.Errorf("%s gives the checksum %016x and %s gives %016x; one of them is faulty", queue, got.checksum, witness, want)
		}
		if i < len(t.best) {
			t.best[i].keepFaster(got)
		} else {
			got.queue, got.lanes = queue, lanes
			t.best = append(t.best, got)
		}
	}
	return nil
}

// ns returns a queue's time in the first phase, which most trials have alone.
func (t *trial) ns(queue string) float64 { return t.of(queue).ns[0] }

func (t *trial) of(queue string) timing { return t.best[slices.Index(calendar.Names(), queue)] }

// A bench has the trials of all experiments, so that one trial's passes lie far apart.
type bench struct {
	seed   uint64
	trials []*trial
}

func (b *bench) add(t trial) *trial {
	b.trials = append(b.trials, &t)
	return &t
}

func (b *bench) run(s *study.Study) error {
	for pass := range passes {
		for i, t := range b.trials {
			tell := func(queue string) {
				s.Tell(fmt.Sprintf("%-26s %-13s", t.subject, queue), pass*len(b.trials)+i, passes*len(b.trials))
			}
			if err := t.pass(pass == passes-1, tell); err != nil {
				return fmt.Errorf("%s: %w", t.subject, err)
			}
		}
	}
	return nil
}

// fastest returns each phase's lowest time in so many rounds.
func fastest(rounds int, round func() (timing, error)) (timing, error) {
	best, err := round()
	for ; rounds > 1 && err == nil; rounds-- {
		var next timing
		next, err = round()
		best.keepFaster(next)
	}
	return best, err
}

// nsSince returns the time since start for each of so many operations.
func nsSince(start clock.Instant, operations int64) []float64 {
	elapsed := max(clock.Since(start), 1) // a coarse clock can miss a short run
	return []float64{float64(elapsed) / float64(operations)}
}

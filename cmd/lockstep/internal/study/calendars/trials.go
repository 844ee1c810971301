package calendars

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/system/clock"
)

const (
	// passes is how often a study goes through its trials. Another program can slow the
	// machine for seconds, but seldom at the same point of every pass.
	passes = 3

	// referenceQueue gives the checksum that every other queue must match at the same width.
	referenceQueue = "heap"

	// The last pass skips a queue that takes over skipFactor times as long as referenceQueue.
	// Such a queue would take most of the study's time, and noise could not change its rank.
	skipFactor = 20
)

// A queueResult is one queue's outcome in a trial.
type queueResult struct {
	queue string
	lanes int

	// nsPerOp is the time for an operation in one lane, in each phase of the trial.
	// Only the stress tests have a second phase. In increments.go it is for a whole hold.
	nsPerOp  [2]clock.Lowest
	executed int64 // operations in all lanes, in a Markov trial
	retired  int   // lanes that have run empty, in a Markov trial
	checksum uint64
}

// ns returns the lowest time for an operation in the trial's first phase.
func (r *queueResult) ns() float64 { return r.nsPerOp[0].Value() }

// A trial is one workload, which is timed on every queue.
type trial struct {
	label string // for progress and errors
	// longQueues says that the queues hold thousands of events. They then run in Paper.LongLanes
	// lanes, and the O(n) lists in one, as at full width they would take longer than the rest of the study.
	longQueues bool
	// skipLastPass saves time on a trial whose times are averaged with those of other trials,
	// where noise matters less.
	skipLastPass bool
	// run runs the workload on r.queue in r.lanes lanes, and records the outcome in r.
	run func(r *queueResult) error

	results []*queueResult // in the order of calendar.Names
}

// lanes returns the width at which the trial runs a queue.
func (t *trial) lanes(queue string) int {
	switch {
	case !t.longQueues:
		return Paper.Lanes
	case measure.IsList(queue):
		return 1
	}
	return Paper.LongLanes
}

// runPass times each queue once more and checks its checksum. It calls progress before each queue.
// last says that this is the last pass, which skips some trials and the slowest queues.
func (t *trial) runPass(last bool, progress func(queue string)) error {
	references := map[int]*queueResult{} // the runs of referenceQueue in this pass, by width
	for _, r := range t.results {
		if last && (t.skipLastPass || r.ns() > skipFactor*t.ns(referenceQueue)) {
			continue
		}
		progress(r.queue)
		reference := references[r.lanes]
		if reference == nil {
			reference = t.result(referenceQueue)
			if reference.lanes != r.lanes { // an extra run, only for its checksum
				reference = &queueResult{queue: referenceQueue, lanes: r.lanes}
			}
			if err := t.run(reference); err != nil {
				return err
			}
			references[r.lanes] = reference
		}
		if r == reference { // it has been timed in this pass already
			continue
		}
		if err := t.run(r); err != nil {
			return err
		}
		if r.checksum != reference.checksum {
			return fmt.Errorf("%s gives the checksum %016x and %s gives %016x; one of them is faulty", r.queue, r.checksum, referenceQueue, reference.checksum)
		}
	}
	return nil
}

// result returns the named queue's outcome.
func (t *trial) result(queue string) *queueResult {
	return t.results[slices.Index(calendar.Names(), queue)]
}

// ns returns the named queue's lowest time for an operation in the trial's first phase.
func (t *trial) ns(queue string) float64 { return t.result(queue).ns() }

// A trialSet holds the trials of all experiments. Each pass goes through the whole set, so
// that the passes of one trial lie far apart in time.
type trialSet struct {
	seed   uint64
	trials []*trial
}

// add adds a copy of t, and returns it. The copy holds the trial's outcomes once the set has run.
func (set *trialSet) add(t trial) *trial {
	for _, queue := range calendar.Names() {
		t.results = append(t.results, &queueResult{queue: queue, lanes: t.lanes(queue)})
	}
	set.trials = append(set.trials, &t)
	return &t
}

// run runs every pass of every trial.
func (set *trialSet) run(s *study.Study) error {
	for pass := range passes {
		for i, t := range set.trials {
			progress := func(queue string) {
				s.ReportProgress(fmt.Sprintf("%-26s %-13s", t.label, queue), pass*len(set.trials)+i, passes*len(set.trials))
			}
			if err := t.runPass(pass == passes-1, progress); err != nil {
				return fmt.Errorf("%s: %w", t.label, err)
			}
		}
	}
	return nil
}

package calendars

import (
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestAWrongChecksumStopsTheStudy(t *testing.T) {
	// The linked list runs in one lane, so it is checked against an extra run of the reference queue.
	for _, faulty := range []string{"pagoda", "linkedlist"} {
		var set trialSet
		set.add(trial{label: "made up", longQueues: true, run: func(r *queueResult) error {
			r.nsPerOp[0].Record(1)
			r.checksum = uint64(r.lanes)
			if r.queue == faulty {
				r.checksum++
			}
			return nil
		}})
		if err := set.run(&study.Study{}); err == nil || !strings.HasPrefix(err.Error(), "made up: "+faulty+" gives the checksum") {
			t.Errorf("with a faulty %s the error is %v", faulty, err)
		}
	}
}

func TestEachPhaseKeepsItsLowestTime(t *testing.T) {
	var set trialSet
	turns := map[string]int{}
	made := set.add(trial{run: func(r *queueResult) error {
		turns[r.queue]++
		first, second := float64(turns[r.queue]), 10-float64(turns[r.queue])
		if r.queue == "linkedlist" { // too slow for the last pass
			first += skipFactor
		}
		r.nsPerOp[0].Record(first)
		r.nsPerOp[1].Record(second)
		return nil
	}})
	testkit.Must(t, set.run(&study.Study{}))
	for queue, want := range map[string][]float64{"heap": {1, 7}, "splay": {1, 7}, "linkedlist": {1 + skipFactor, 8}} {
		lowest := made.result(queue).nsPerOp
		if got := []float64{lowest[0].Value(), lowest[1].Value()}; !slices.Equal(got, want) {
			t.Errorf("%s has the times %v, want %v", queue, got, want)
		}
	}
}

func TestEfficiencyIsARatioOfMeans(t *testing.T) {
	var (
		set trialSet
		at  stressSize
	)
	for _, ns := range [][]float64{{1, 5}, {3, 3}} {
		at.trials = append(at.trials, set.add(trial{run: func(r *queueResult) error {
			r.nsPerOp[0].Record(ns[0])
			r.nsPerOp[1].Record(ns[1])
			return nil
		}}))
	}
	testkit.Must(t, set.run(&study.Study{}))
	if p := at.mean("skew"); p.NsPerOp != [2]float64{2, 4} || p.Efficiency() != 3 {
		t.Errorf("got %+v", p)
	}
}

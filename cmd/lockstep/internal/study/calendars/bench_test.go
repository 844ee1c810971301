package calendars

import (
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestAWrongChecksumStopsTheStudy(t *testing.T) {
	// The list is alone in its number of lanes, but for the witness.
	for _, faulty := range []string{"pagoda", "linkedlist"} {
		var b bench
		b.add(trial{subject: "made up", long: true, time: func(queue string, lanes int) (timing, error) {
			if queue == faulty {
				lanes++
			}
			return timing{ns: []float64{1}, checksum: uint64(lanes)}, nil
		}})
		if err := b.run(&study.Study{}); err == nil || !strings.HasPrefix(err.Error(), "made up: "+faulty+" gives the checksum") {
			t.Errorf("with a faulty %s the error is %v", faulty, err)
		}
	}
}

func TestEachPhaseKeepsItsLowestTime(t *testing.T) {
	var b bench
	turns := map[string]int{}
	made := b.add(trial{time: func(queue string, _ int) (timing, error) {
		turns[queue]++
		ns := []float64{float64(turns[queue]), 10 - float64(turns[queue])}
		if queue == "linkedlist" {
			ns[0] += hopeless
		}
		return timing{ns: ns}, nil
	}})
	testkit.Must(t, b.run(&study.Study{}))
	for queue, want := range map[string][]float64{"heap": {1, 7}, "splay": {1, 7}, "linkedlist": {1 + hopeless, 8}} {
		if got := made.of(queue).ns; !slices.Equal(got, want) {
			t.Errorf("%s has the times %v, want %v", queue, got, want)
		}
	}
}

func TestEfficiencyIsARatioOfMeans(t *testing.T) {
	var (
		b  bench
		at stressSize
	)
	for _, ns := range [][]float64{{1, 5}, {3, 3}} {
		at.seeds = append(at.seeds, b.add(trial{time: func(string, int) (timing, error) { return timing{ns: slices.Clone(ns)}, nil }}))
	}
	testkit.Must(t, b.run(&study.Study{}))
	if p := at.mean("skew"); p.NsPerOp != [2]float64{2, 4} || p.Efficiency() != 3 {
		t.Errorf("got %+v", p)
	}
}

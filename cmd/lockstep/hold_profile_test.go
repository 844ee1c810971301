package main

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestProfileJSON(t *testing.T) {
	testkit.NeedUnified(t)
	for _, queue := range vectorQueues(0) {
		r := decode[holdReport](t, "hold --profile --size 20 --lanes 9 --holds 30 --baselines=false --queue "+queue)
		deleteMin := r.Profile.DeleteMin
		if got := r.LaneEfficiency; got <= 0 || got > 1 || got != deleteMin.LaneEfficiency {
			t.Errorf("%s: lane_efficiency is %v, and delete-min has %+v", queue, got, deleteMin)
		}
		s := r.Profile.Speedup
		if predicted := deleteMin.MaxLoops > 0 && queue != "heap"; predicted != (s != nil) {
			t.Errorf("%s: got the prediction %+v for %v loops", queue, s, deleteMin.MaxLoops)
		} else if predicted && !(min(s.Equation311, s.Equation313, s.Measured) > 0) {
			t.Errorf("%s: got %+v", queue, s)
		}
	}
	if text := succeed(t, "hold --holds 10 --json"); strings.Contains(text, "lane_efficiency") {
		t.Errorf("there is a profile without --profile:\n%s", text)
	}
}

func TestProfileText(t *testing.T) {
	text := succeed(t, "hold --profile --lanes 3 --holds 20")
	for _, want := range []string{"binaryheap", "Delete-min: lane efficiency 0.", "Insert: ", "mean lanes", "equation 3.11", "equation 3.13", "measured"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

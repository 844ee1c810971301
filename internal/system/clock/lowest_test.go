package clock

import (
	"math"
	"testing"
)

func TestLowestIsKeptForEachKey(t *testing.T) {
	lowest := LowestByKey[string]{}
	for _, c := range []struct {
		key          string
		timing, want float64
	}{{"a", 5, 5}, {"b", 9, 9}, {"a", 7, 5}, {"a", 0, 0}, {"a", 3, 0}, {"b", 8, 8}} {
		if got := lowest.Record(c.key, c.timing); got != c.want || lowest[c.key].Value() != c.want {
			t.Errorf("after %v for %s: got %v and %v, want %v", c.timing, c.key, got, lowest[c.key].Value(), c.want)
		}
	}
	if got := lowest["never timed"].Value(); !math.IsInf(got, 1) {
		t.Errorf("without a timing: got %v, want +Inf", got)
	}
}

package bench

import (
	"testing"

	"github.com/lockstep/lockstep/random"
)

func TestEscapeCountsStepsUpToTheLimit(t *testing.T) {
	// The orbit of 1 is 0, 1, 2, 5, and that of 0 stays at 0.
	if outside, inside := escape(1, 0, 10), escape(0, 0, 10); outside != 3 || inside != 10 {
		t.Errorf("got %d and %d steps, want 3 and 10", outside, inside)
	}
}

func TestSumDrawsTheSameVariatesAsDraw(t *testing.T) {
	a, b := source{random.NewStream(seed, 0, 0)}, source{random.NewStream(seed, 0, 0)}
	if got, want := a.sum(2), b.draw()+b.draw(); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Package functions has a user's marked functions and methods. It does not import
// sim, so a release's kernels for it still run when only sim has changed.
package functions

//go:generate go tool unify

import "github.com/lockstep/lockstep/random"

var primes = []uint64{2, 3, 5, 7, 11, 13}

// Divide divides n by each small prime as often as it can, and counts the divisions.
//
//lockstep:unify
//lockstep:profile
func Divide(n uint64) (rest uint64, divisions int) {
	for _, p := range primes {
		for ; n%p == 0; n /= p {
			divisions++
		}
	}
	return n, divisions
}

// A Walk is a random walk on a ring of places.
type Walk struct {
	Steps  random.Stream
	Visits []int // of each place
	Place  int
}

// Advance takes some steps, and returns the time that they took.
//
//lockstep:unify
//lockstep:shared steps
func (w *Walk) Advance(forward float64, steps int) (time float64) {
	for range steps {
		if w.Steps.Bernoulli(forward) {
			w.Place = (w.Place + 1) % len(w.Visits)
		}
		w.Visits[w.Place]++
		time += w.Steps.Gamma(2, 3)
	}
	return time
}

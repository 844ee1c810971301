package bench

//go:generate go tool unify

import "github.com/lockstep/lockstep/random"

// escape returns how many steps a point takes to leave the circle of radius 2
// around the Mandelbrot set, or the limit if it stays.
//
//lockstep:unify
//lockstep:shared limit
func escape(re, im float64, limit int) int {
	var x, y float64
	for step := range limit {
		xx, yy := float64(x*x), float64(y*y)
		if xx+yy > 4 {
			return step
		}
		x, y = xx-yy+re, float64(2*x*y)+im
	}
	return limit
}

// A source is a stream as a user's model would hold it.
type source struct{ stream random.Stream }

// draw returns one exponential variate.
//
//lockstep:unify
func (s *source) draw() float64 { return s.stream.Exponential(1) }

// sum returns the sum of n exponential variates.
//
//lockstep:unify
//lockstep:shared n
func (s *source) sum(n int) (total float64) {
	for range n {
		total += s.stream.Exponential(1)
	}
	return total
}

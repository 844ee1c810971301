package bench

//go:generate go tool unify

import "github.com/lockstep/lockstep/random"

// The benchmarks time these functions against their lane forms, such as escapeLanes, which the
// directive lockstep:unify generates. A parameter named by lockstep:shared has one value for all lanes.

// escape returns how many steps the Mandelbrot iteration of the point re + im·i takes to leave
// the circle of radius 2, or limit if it has not left by then.
//
//lockstep:unify
//lockstep:shared limit
func escape(re, im float64, limit int) int {
	var x, y float64
	for step := range limit {
		xx, yy := float64(x*x), float64(y*y) // the conversions prevent fused multiply-adds, so the bits match the lanes'
		if xx+yy > 4 {
			return step
		}
		x, y = xx-yy+re, float64(2*x*y)+im
	}
	return limit
}

// A source holds a random stream in a field, as a user's model would.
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

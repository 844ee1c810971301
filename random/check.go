package random

import (
	"fmt"
	"math"
)

// The checks are written so that a NaN fails them. Their panics stand apart so
// that Go inlines the rest.

func checkPositive(name string, x float64) {
	if x > 0 && x <= math.MaxFloat64 {
		return
	}
	refuse(name, x, "a positive, finite number")
}

func checkNotNegative(name string, x float64) {
	if x >= 0 && x <= math.MaxFloat64 {
		return
	}
	refuse(name, x, "a finite number that is not negative")
}

func checkFinite(name string, x float64) {
	if !finite(x) {
		refuse(name, x, "a finite number")
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

//go:noinline
func refuse(name string, x float64, cure string) {
	panic(fmt.Sprintf("random: %s is %v; use %s", name, x, cure))
}

// span returns the length of an interval.
func span(name string, lo, hi float64) float64 {
	if d := hi - lo; d >= 0 && d <= math.MaxFloat64 {
		return d
	}
	panic(fmt.Sprintf("random: %s is %v to %v; put the lower end first, and keep its length finite", name, lo, hi))
}

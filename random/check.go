package random

import (
	"errors"
	"fmt"
	"math"
)

// The checks of parameters are written so that a NaN or an infinity fails them. The panic is in a separate
// function, so that Go can inline the checks.

func checkPositive(name string, x float64) {
	if x > 0 && x <= math.MaxFloat64 {
		return
	}
	panicBadParameter(name, x, "a positive, finite number")
}

func checkNotNegative(name string, x float64) {
	if x >= 0 && x <= math.MaxFloat64 {
		return
	}
	panicBadParameter(name, x, "a finite number that is not negative")
}

func checkFinite(name string, x float64) {
	if !finite(x) {
		panicBadParameter(name, x, "a finite number")
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// panicBadParameter panics with a message that gives a parameter's name, its value x, and the allowed values.
//
//go:noinline
func panicBadParameter(name string, x float64, allowed string) {
	panic(fmt.Sprintf("random: %s is %v; use %s", name, x, allowed))
}

// intervalLength returns hi-lo. It panics unless the length is finite and not negative. name is what the
// message calls the interval.
func intervalLength(name string, lo, hi float64) float64 {
	if d := hi - lo; d >= 0 && d <= math.MaxFloat64 {
		return d
	}
	panic(fmt.Sprintf("random: %s is %v to %v; put the lower end first, and keep its length finite", name, lo, hi))
}

// catchBadParameter returns the result of build. If a check in build panics, it returns an invalid
// Distribution that holds the message as its error. The checks panic because the methods of Stream also use
// them, in unified code, which has no error values. This way each limit and its message are written once.
func catchBadParameter(build func() Distribution) (d Distribution) {
	defer func() {
		switch recovered := recover().(type) {
		case nil:
		case string:
			err := errors.New(recovered)
			d = Distribution{err: &err}
		default:
			panic(recovered)
		}
	}()
	return build()
}

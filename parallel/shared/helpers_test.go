package shared

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

type kind[T any] struct {
	name string
	make func() Queue[T]
}

func must[Q any](q Q, err error) Q {
	if err != nil {
		panic(err)
	}
	return q
}

// kinds returns every kind of queue to test. The DPQs have one to four levels of workers.
func kinds[T any]() []kind[T] {
	all := []kind[T]{
		{"mutex", func() Queue[T] { return NewMutex[T]() }},
		{"rcpq", func() Queue[T] { return NewRCPQ[T]() }},
		{"bcpq-5-on-request", func() Queue[T] { return must(NewBCPQ[T](5, OnRequest)) }},
	}
	for _, workers := range []int{1, 2, 8, MaxWorkers} {
		all = append(all,
			kind[T]{fmt.Sprint("dpq-", workers), func() Queue[T] { return must(NewDPQ[T](workers)) }},
			kind[T]{fmt.Sprint("bcpq-", workers), func() Queue[T] { return must(NewBCPQ[T](workers, Automatic)) }})
	}
	return all
}

// eachKind runs a test for each kind of queue, and checks that it leaves no goroutine.
func eachKind[T any](t *testing.T, test func(t *testing.T, newQueue func() Queue[T])) {
	for _, k := range kinds[T]() {
		t.Run(k.name, func(t *testing.T) {
			testkit.LeaveNoGoroutine(t)
			test(t, k.make)
		})
	}
}

// yieldRandomly yields to other goroutines a random number of times: often not at all, and
// sometimes many times.
func yieldRandomly() {
	for range []int{0, 0, 0, 0, 1, 1, 2, 12}[rand.IntN(8)] {
		runtime.Gosched()
	}
}

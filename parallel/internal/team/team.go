// Package team runs a fixed group of goroutines that synchronize at barriers. Its [Spinner] lets a
// goroutine wait briefly for others without being parked.
package team

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// A Member is one goroutine's handle on its team.
type Member struct {
	ID      int // from 0
	barrier *barrier
	spinner Spinner
	_       cpu.CacheLinePad
}

type barrier struct {
	size       int
	arrived    atomic.Int32
	generation atomic.Uint32 // the number of times that the barrier has released the members
	mu         sync.Mutex
	released   sync.Cond
}

// Run calls work concurrently on the given number of goroutines, and returns when all calls have
// returned.
func Run(workers int, work func(*Member)) {
	b := &barrier{size: workers}
	b.released.L = &b.mu
	var group sync.WaitGroup
	for id := range workers {
		group.Go(func() { work(&Member{ID: id, barrier: b, spinner: NewSpinner(workers)}) })
	}
	group.Wait()
}

// Partition returns the member's part of the indices below n, as the range [from, to). The parts
// are in the order of the members' IDs, and their sizes differ by at most one.
func (m *Member) Partition(n int) (from, to int) {
	edge := func(id int) int { return int(int64(n) * int64(id) / int64(m.barrier.size)) }
	return edge(m.ID), edge(m.ID + 1)
}

// Barrier returns when all members have called it. If serial is not nil, the last member to arrive
// calls it before any member returns, and the other members' serial is ignored. All others are
// waiting then, so serial may use any shared state.
func (m *Member) Barrier(serial func()) {
	b := m.barrier
	generation := b.generation.Load()
	if int(b.arrived.Add(1)) == b.size {
		if serial != nil {
			serial()
		}
		b.arrived.Store(0)
		b.mu.Lock()
		b.generation.Add(1)
		b.mu.Unlock()
		b.released.Broadcast()
		return
	}
	released := func() bool { return b.generation.Load() != generation }
	if m.spinner.Spin(released) {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for !released() {
		b.released.Wait()
	}
}

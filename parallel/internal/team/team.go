// Package team runs workers that move in step, and lets a worker wait for others cheaply.
package team

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// A Member is one worker's place in its team.
type Member struct {
	ID      int // from 0
	barrier *barrier
	spinner Spinner
	_       cpu.CacheLinePad
}

type barrier struct {
	size     int
	arrived  atomic.Int32
	meetings atomic.Uint32 // that are over
	mu       sync.Mutex
	over     sync.Cond
}

// Run calls work once for each of so many workers, all at once, and returns when they have.
func Run(workers int, work func(*Member)) {
	b := &barrier{size: workers}
	b.over.L = &b.mu
	var group sync.WaitGroup
	for id := range workers {
		group.Go(func() { work(&Member{ID: id, barrier: b, spinner: NewSpinner(workers)}) })
	}
	group.Wait()
}

// Share returns the member's part of n things. The parts are in order, and differ by at most one thing.
func (m *Member) Share(n int) (from, to int) {
	edge := func(id int) int { return int(int64(n) * int64(id) / int64(m.barrier.size)) }
	return edge(m.ID), edge(m.ID + 1)
}

// Meet returns when all the members have called it. Before that the last to come
// calls alone, unless it is nil, and has everything to itself.
func (m *Member) Meet(alone func()) {
	b := m.barrier
	meeting := b.meetings.Load()
	if int(b.arrived.Add(1)) == b.size {
		if alone != nil {
			alone()
		}
		b.arrived.Store(0)
		b.mu.Lock()
		b.meetings.Add(1)
		b.mu.Unlock()
		b.over.Broadcast()
		return
	}
	over := func() bool { return b.meetings.Load() != meeting }
	if m.spinner.Spin(over) {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for !over() {
		b.over.Wait()
	}
}

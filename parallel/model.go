package parallel

import (
	"errors"
	"fmt"
)

// MaxProcesses is the maximum number of processes in a model.
const MaxProcesses = 1 << 24

// An ID numbers a process. A model's processes count from 0, in the order of [Model.Add].
type ID int

// A Process is a logical process whose messages are of type M. Its methods are called one at a
// time, but concurrently with those of other processes, so it must share no mutable state with
// them.
type Process[M any] interface {
	// Start is called at time 0, before any event, for each process in turn.
	Start(p *Port[M])
	// Handle is called for each event, in the order of time.
	Handle(p *Port[M], from ID, message M)
}

// A Model collects the processes of a run, and the channels with which they start.
// Mistakes in it are reported by [Run].
type Model[M any] struct {
	names     []string
	processes []Process[M]
	channels  []channel
}

type channel struct{ from, to ID }

// Add adds a process, and returns its ID. The name is for error messages.
func (m *Model[M]) Add(name string, p Process[M]) ID {
	m.names, m.processes = append(m.names, name), append(m.processes, p)
	return ID(len(m.processes) - 1)
}

// Connect opens a channel: the process from may send to the process to. The first becomes a source
// of the second, and the second a destination of the first. Either process may be added later. A
// process needs no channel to send to itself.
func (m *Model[M]) Connect(from, to ID) { m.channels = append(m.channels, channel{from, to}) }

func (m *Model[M]) has(id ID) bool { return uint(id) < uint(len(m.processes)) }

func (m *Model[M]) check() error {
	switch n := len(m.processes); {
	case n == 0:
		return errors.New("the model has no process; add one with Model.Add")
	case n > MaxProcesses:
		return fmt.Errorf("the model has %d processes; use at most %d", n, MaxProcesses)
	}
	for id, p := range m.processes {
		if p == nil {
			return fmt.Errorf("process %q is nil; give Model.Add a Process", m.names[id])
		}
	}
	for _, c := range m.channels {
		if !m.has(c.from) || !m.has(c.to) {
			return fmt.Errorf("Connect(%d, %d) names no process; use IDs from 0 to %d", c.from, c.to, len(m.processes)-1)
		}
	}
	return nil
}

package hold

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/unified"
)

// A Config describes a hold model.
type Config struct {
	Size int  // events in each lane, from 1 to unified.MaxLen
	Dist Dist // the default is Exponential
	Seed uint64
}

// A Model is a hold model in progress.
//
// Each lane starts with Size events, whose times are draws from a distribution
// and whose ids count from 0. One hold deletes the earliest event, draws an
// increment, and inserts the event again, that much later, with the same id.
// Lane i draws from random.NewStream(Seed, i, 0).
type Model struct {
	queue         unified.Queue
	dist          Dist
	streams       *random.Streams
	active        lanes.Mask // every lane, unless the queue is faulty and one runs empty
	isa           cpufeat.ISA
	advance       frame.HoldAdvance                        // the kernel's arguments; holds the lanes' state, padded to whole vectors
	variateBuffer [bufferedHolds * layout.FewLanes]float64 // increments that runFewLanes has drawn ahead
}

// New empties q, fills each of its lanes with c.Size events, and returns the model.
func New(q unified.Queue, c Config) (*Model, error) {
	if err := cmp.Or(checkSize(c.Size), c.Dist.check("Dist")); err != nil {
		return nil, fmt.Errorf("hold.New: %w", err)
	}
	isa, err := cpufeat.Active()
	if err != nil {
		return nil, fmt.Errorf("hold.New: %w", err)
	}
	width := q.Lanes()
	streams, err := random.NewStreams(width, c.Seed, 0, 0)
	if err != nil {
		return nil, fmt.Errorf("hold.New: %w", err)
	}
	padded := layout.Pad(width, layout.Line)
	m := &Model{
		queue: q, dist: cmp.Or(c.Dist, Exponential), streams: streams, active: lanes.All(width), isa: isa,
		advance: frame.HoldAdvance{
			Time: make([]float64, padded), ID: make([]uint32, padded),
			Increment: make([]float64, padded), Next: make([]float64, padded), Sums: make([]uint64, padded),
		},
	}

	q.Reset(m.active)
	time, id := m.advance.Next[:width], m.advance.ID[:width]
	for event := range uint32(c.Size) {
		m.dist.draw(streams, m.active, time)
		for lane := range id {
			id[lane] = event
		}
		if err := q.Insert(m.active, time, id); err != nil {
			return nil, fmt.Errorf("hold.New: %w", err)
		}
	}
	return m, nil
}

func checkSize(size int) error {
	if size < 1 || size > unified.MaxLen {
		return fmt.Errorf("Size is %d; use 1 to %d", size, unified.MaxLen) //nolint:staticcheck // a field's name
	}
	return nil
}

var errLostEvents = errors.New("a lane of the queue has lost its events")

// Run does the given number of holds in every lane. It may be called again to
// carry on.
func (m *Model) Run(holds int) error {
	if holds < 0 {
		return fmt.Errorf("hold: holds is %d; use 0 or more", holds)
	}
	run := m.runVectors
	if m.active.Width() <= layout.FewLanes {
		run = m.runFewLanes
	}
	err := run(holds)
	if err == nil && m.active.Count() != m.active.Width() {
		err = errLostEvents
	}
	if err != nil {
		return fmt.Errorf("hold: %w", err)
	}
	return nil
}

// runVectors does holds with the kernel, which computes the new times and the checksums.
func (m *Model) runVectors(holds int) error {
	k, width, active := &m.advance, m.active.Width(), m.active
	clock, id, increment, next := k.Time[:width], k.ID[:width], k.Increment[:width], k.Next[:width]
	for range holds {
		// The draw needs nothing from the queue, so the processor can overlap it with the previous
		// Insert.
		m.dist.draw(m.streams, active, increment)
		m.queue.DeleteMin(active, active, clock, id) // also clears an empty lane in m.active, for Run to report
		asm.HoldAdvance(m.isa, k)                    // next = clock + increment
		if err := m.queue.Insert(active, next, id); err != nil {
			return err
		}
	}
	return nil
}

// bufferedHolds is the number of holds for which runFewLanes draws increments at once.
const bufferedHolds = 96

// runFewLanes does holds in a queue that is too narrow for runVectors to be efficient. It draws
// increments ahead, so that even the increments of one lane fill whole vectors.
func (m *Model) runFewLanes(holds int) error {
	k, width, active := &m.advance, m.active.Width(), m.active
	clock, id, next, sums := k.Time[:width], k.ID[:width], k.Next[:width], k.Sums[:width]
	increments := m.variateBuffer[:0] // the increments that have been drawn and not used yet
	for ; holds > 0; holds-- {
		if len(increments) == 0 {
			increments = m.variateBuffer[:min(holds, bufferedHolds)*width]
			m.dist.fill(m.streams, active, increments)
		}
		m.queue.DeleteMin(active, active, clock, id) // also clears an empty lane in m.active, for Run to report
		for lane, time := range clock {
			next[lane], sums[lane] = time+increments[lane], checksum.Event(sums[lane], time, id[lane])
		}
		if err := m.queue.Insert(active, next, id); err != nil {
			return err
		}
		increments = increments[width:]
	}
	return nil
}

// MeanClock returns the mean over the lanes of the last time deleted, or 0
// before the first hold.
func (m *Model) MeanClock() float64 {
	sum := 0.0
	for _, clock := range m.advance.Time[:m.active.Width()] {
		sum += clock
	}
	return sum / float64(m.active.Width())
}

// Checksum returns a hash of every time and id deleted so far. It depends on the order of the
// deletions and on the order of the lanes.
func (m *Model) Checksum() uint64 { return checksum.Lanes(m.advance.Sums[:m.active.Width()]) }

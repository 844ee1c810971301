package hold

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/checksum"
	"github.com/lockstep/lockstep/internal/frame"
	"github.com/lockstep/lockstep/internal/layout"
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
	queue   unified.Queue
	dist    Dist
	streams *random.Streams
	active  lanes.Mask // every lane, unless the queue is faulty and one runs empty
	isa     cpufeat.ISA
	advance frame.HoldAdvance // owns the slices, which are padded to whole vectors

	increments []float64 // a row for each of the next holds; the last is padded
}

// drawnAhead is about how many increments are drawn at a time, so that even those of
// one lane fill vectors.
const drawnAhead = 384

// New empties q and gives each of its lanes the first events.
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
			Next: make([]float64, padded), Sums: make([]uint64, padded),
		},
		increments: make([]float64, max(drawnAhead, width)+layout.Line),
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

// fewLanes is the most for which a loop is quicker than a call of a kernel.
const fewLanes = 3

var errLost = errors.New("a lane of the queue has lost its events")

// Run does the given number of holds in every lane. It may be called again to
// carry on.
func (m *Model) Run(holds int) error {
	if holds < 0 {
		return fmt.Errorf("hold: holds is %d; use 0 or more", holds)
	}
	width := m.active.Width()
	for holds > 0 {
		some := min(holds, max(1, drawnAhead/width))
		m.dist.fill(m.streams, m.active, m.increments[:some*width])
		if err := m.hold(some); err != nil {
			return fmt.Errorf("hold: %w", err)
		}
		holds -= some
	}
	if m.active.Count() != width {
		return fmt.Errorf("hold: %w", errLost)
	}
	return nil
}

// hold does so many holds, whose increments have been drawn.
func (m *Model) hold(holds int) error {
	k, width, active := &m.advance, m.active.Width(), m.active
	clock, id, next := k.Time[:width], k.ID[:width], k.Next[:width]
	q, sums := m.queue, k.Sums[:width]
	for rest := m.increments; holds > 0; holds, rest = holds-1, rest[width:] {
		q.DeleteMin(active, active, clock, id)
		if width <= fewLanes {
			for lane, time := range clock {
				next[lane], sums[lane] = time+rest[lane], checksum.Event(sums[lane], time, id[lane])
			}
		} else {
			k.Increment = rest
			asm.HoldAdvance(m.isa, k)
		}
		if err := q.Insert(active, next, id); err != nil {
			return err
		}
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

// Checksum returns a fold of every time and id deleted so far, which is
// sensitive to their order and to that of the lanes.
func (m *Model) Checksum() uint64 { return checksum.Lanes(m.advance.Sums[:m.active.Width()]) }

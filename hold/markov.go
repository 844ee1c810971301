package hold

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/unified"
)

// A MarkovConfig describes a Markov hold model.
type MarkovConfig struct {
	Chain
	// Size is the number of events with which each lane starts, from 1 to unified.MaxLen.
	Size int
	// Direct fills a lane by insertions alone. Otherwise it is filled by Jones's method: an
	// operation is an insertion six times in ten, so that the times are spread as they are later in
	// the run.
	Direct bool
	// AfterDelete and AfterInsert are the distributions of an insertion's increment, depending
	// on the operation before the insertion. The defaults are Erlang4 and H2. Each increment is
	// doubled, to have the paper's mean of 2.
	AfterDelete, AfterInsert Dist
	// Burst, if it is over 1, makes each step of the chain a burst of operations of one kind,
	// whose length is uniform from 1 to Burst. The insertions of a burst have equal times. Burst
	// is at most unified.MaxLen.
	Burst int
	Seed  uint64
}

// A Markov is a Markov hold model in progress.
//
// Each lane has a chain of its own, which starts with a deletion. A deletion sets the
// lane's clock, and an insertion adds an event one increment after that. The ids count
// the lane's insertions from 1. A lane that runs empty retires, since refilling it would
// distort the chain's probabilities.
type Markov struct {
	queue    unified.Queue
	config   MarkovConfig
	isa      cpufeat.ISA
	streams  *random.Streams
	burst    int   // the maximum length of a burst; 0 while the lanes are being filled
	executed int64 // the operations of all lanes; the filling sets it back to 0 as it ends

	live                     lanes.Mask // the lanes that have not retired
	due                      lanes.Mask // the live lanes whose burst is over
	deleting, inserting      lanes.Mask // the live lanes, by their operation in the current step
	afterDelete, afterInsert lanes.Mask // the lanes that need an increment, by their previous operation
	found                    lanes.Mask // the lanes in which DeleteMin has found an event

	// The arguments of the two kernels: choose picks each lane's next operation, and advance
	// computes the checksums and the events to insert. Their slices hold the lanes' state, padded
	// to whole vectors, and share their words with the masks above.
	choose  frame.MarkovChoose
	advance frame.MarkovAdvance
}

// NewMarkov empties q and fills each of its lanes.
func NewMarkov(q unified.Queue, c MarkovConfig) (*Markov, error) {
	m, err := newMarkov(q, c)
	if err == nil {
		err = m.fill()
	}
	if err != nil {
		return nil, fmt.Errorf("hold.NewMarkov: %w", err)
	}
	return m, nil
}

// newMarkov checks c and allocates the model, without filling the queue.
func newMarkov(q unified.Queue, c MarkovConfig) (m *Markov, err error) {
	if err := cmp.Or(c.check(), checkSize(c.Size), c.AfterDelete.check("AfterDelete"), c.AfterInsert.check("AfterInsert")); err != nil {
		return nil, err
	}
	if c.Burst < 0 || c.Burst > unified.MaxLen {
		return nil, fmt.Errorf("Burst is %d; use 1 to %d, or 0 for none", c.Burst, unified.MaxLen) //nolint:staticcheck // a field's name
	}
	c.AfterDelete, c.AfterInsert = cmp.Or(c.AfterDelete, Erlang4), cmp.Or(c.AfterInsert, H2)
	width := q.Lanes()
	m = &Markov{queue: q, config: c}
	if m.isa, err = cpufeat.Active(); err != nil {
		return nil, err
	}
	if m.streams, err = random.NewStreams(width, c.Seed, 0, 0); err != nil {
		return nil, err
	}

	// newMask allocates *mask, and returns its words for a kernel to work on.
	newMask := func(mask *lanes.Mask) []uint64 {
		*mask = lanes.NewMask(width)
		return bitset.Set(*mask).Words()
	}
	padded := layout.Pad(width, layout.Line)
	m.found = lanes.NewMask(width)
	m.choose = frame.MarkovChoose{
		Active: newMask(&m.live), Due: newMask(&m.due), Deleting: newMask(&m.deleting), Inserting: newMask(&m.inserting),
		AfterDelete: newMask(&m.afterDelete), AfterInsert: newMask(&m.afterInsert),
		Chance: make([]float64, padded), Burst: make([]float64, padded), Left: make([]uint64, padded), Length: make([]uint64, padded),
	}
	m.advance = frame.MarkovAdvance{
		Active: m.choose.Deleting, Inserting: m.choose.Inserting,
		Time: make([]float64, padded), ID: make([]uint32, padded), Sums: make([]uint64, padded),
		Increment: make([]float64, padded), Next: make([]float64, padded), NextID: make([]uint32, padded),
	}
	return m, nil
}

// fill empties the queue and runs the filling chain, in which each lane stops once it has Size
// events, and an empty lane always inserts. It then switches to the configured chain.
func (m *Markov) fill() error {
	k := &m.choose
	k.Alpha, k.Beta, k.Last = 0.4, 0.6, int64(m.config.Size) // a lane stops when its length is Last
	if m.config.Direct {
		k.Alpha, k.Beta = 0, 1
	}
	m.live.SetAll()
	m.due.SetAll()
	m.queue.Reset(m.live)
	m.drawNextChoice()
	for m.live.Any() {
		if err := m.step(); err != nil {
			return err
		}
	}

	// Treat each lane as being in a burst of deletions with one operation left, so that the
	// configured chain starts with one deletion.
	m.live.SetAll()
	m.due.ClearAll()
	m.inserting.ClearAll()
	for lane := range k.Left {
		k.Left[lane] = 1
	}
	m.burst = m.config.Burst
	k.Alpha, k.Beta, k.Last, m.executed = m.config.Alpha, m.config.Beta, 0, 0 // a lane now stops when it is empty
	return nil
}

// Run does the given number of operations in each lane that does not retire first. It
// may be called again to carry on, unless it has failed.
func (m *Markov) Run(operations int) error {
	if operations < 0 {
		return fmt.Errorf("hold: operations is %d; use 0 or more", operations)
	}
	for ; operations > 0 && m.live.Any(); operations-- {
		if err := m.step(); err != nil {
			return fmt.Errorf("hold: %w", err)
		}
	}
	return nil
}

// step does one operation in each live lane.
func (m *Markov) step() error {
	width, k := m.live.Width(), &m.advance
	m.executed += int64(m.live.Count())
	asm.MarkovChoose(m.isa, &m.choose) // rewrites every mask of m but found, and so retires lanes
	m.queue.DeleteMin(m.deleting, m.found, k.Time[:width], k.ID[:width])
	if m.found.Count() != m.deleting.Count() {
		return errLostEvents
	}
	// The two masks are disjoint. A lane in the middle of a burst is in neither, and keeps its
	// increment.
	m.config.AfterDelete.draw(m.streams, m.afterDelete, k.Increment[:width])
	m.config.AfterInsert.draw(m.streams, m.afterInsert, k.Increment[:width])
	m.drawNextChoice()
	asm.MarkovAdvance(m.isa, k)
	return m.queue.Insert(m.inserting, k.Next[:width], k.NextID[:width])
}

// drawNextChoice draws the uniform numbers that decide the next operation and burst length of
// the due lanes. step calls it well before the kernel reads them, because a vector load right
// after the stores of single lanes would stall.
func (m *Markov) drawNextChoice() {
	width := m.live.Width()
	m.streams.Uniform(m.due, 0, 1, m.choose.Chance[:width])
	if m.burst > 1 {
		m.streams.Uniform(m.due, 0, math.Nextafter(float64(m.burst), 0), m.choose.Burst[:width])
	}
}

// Executed returns the number of operations that Run has done, in all lanes together. To get the
// time for one operation, divide by this number, since retired lanes do none.
func (m *Markov) Executed() int64 { return m.executed }

// Retired returns a new mask of the lanes that have run empty.
func (m *Markov) Retired() lanes.Mask {
	retired := lanes.All(m.live.Width())
	retired.AndNot(retired, m.live)
	return retired
}

// Checksum returns a hash of every time and id deleted so far, including those deleted during
// the filling. It depends on the order of the deletions and on the order of the lanes.
func (m *Markov) Checksum() uint64 { return checksum.Lanes(m.advance.Sums[:m.live.Width()]) }

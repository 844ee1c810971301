package crossbar

import (
	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/parallel/shared"
)

// A packet identifies a packet. Its high bits are the cycle in which it arrived. Its low sourceBits
// bits are its source: the input port, and which of that port's packets in the cycle it is.
type packet uint64

const sourceBits = 7

func newPacket(cycle, nth, port int) packet {
	return packet(cycle)<<sourceBits | packet(nth*Ports+port)
}

func (p packet) port() int  { return int(p % Ports) }
func (p packet) cycle() int { return int(p >> sourceBits) }

// priority makes the packet's priority, an integer of 53 bits, from a random word. Its low bits are
// the packet's source, so that packets of the same cycle never tie. A tie would be broken by the
// order of insertion, which depends on the Go scheduler.
func (p packet) priority(random uint64) float64 {
	const source = 1<<sourceBits - 1
	return float64(random>>11&^source | uint64(p)&source)
}

type buffer = shared.Queue[packet]

func (o Options) newBuffer() (buffer, error) {
	switch o.Queue {
	case Mutex:
		return shared.NewMutex[packet](), nil
	case DPQ:
		return shared.NewDPQ[packet](o.Workers)
	case RCPQ:
		return shared.NewRCPQ[packet](), nil
	case BCPQ:
		return shared.NewBCPQ[packet](o.Workers, shared.OnRequest)
	}
	return new(serialBuffer), nil
}

// balance evens out b's sorted lists if b is a [shared.BCPQ], and otherwise does nothing.
func balance(b buffer) {
	if lists, ok := b.(*shared.BCPQ[packet]); ok {
		lists.Balance()
	}
}

// A serialBuffer is the buffer of [Serial]. It has no lock, and checks nothing.
type serialBuffer struct{ scalarheap.Stable[packet] }

func (b *serialBuffer) Insert(priority float64, p packet) error {
	b.Stable.Insert(priority, p)
	return nil
}

func (b *serialBuffer) DeleteMin() (item shared.Item[packet], err error) {
	if b.Len() == 0 {
		return item, shared.ErrEmpty
	}
	item.Priority, item.Value = b.Stable.DeleteMin()
	return item, nil
}

func (b *serialBuffer) Close() []shared.Item[packet] {
	items := make([]shared.Item[packet], b.Len())
	for i := range items {
		items[i].Priority, items[i].Value = b.Stable.DeleteMin()
	}
	return items
}

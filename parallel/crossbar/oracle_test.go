package crossbar

import (
	"slices"
	"sort"

	"github.com/lockstep/lockstep/parallel/shared"
	"github.com/lockstep/lockstep/random"
)

// An oracle runs either workload on sorted slices, and drops what does not fit in them.
type oracle struct {
	Result
	streams  [Ports]random.Stream
	buffers  [Ports][]shared.Item[packet]
	capacity int
	waited   int64
}

func newOracle(seed uint64, capacity int) *oracle {
	o := &oracle{capacity: capacity}
	for port := range o.streams {
		o.streams[port] = random.NewStream(seed, 0, uint64(port))
	}
	return o
}

func (o *oracle) arrive(p packet, outputs uint64) {
	item := shared.Item[packet]{Priority: p.priority(o.streams[p.port()].Uint64()), Value: p}
	for output, b := range &o.buffers {
		if outputs>>output&1 == 0 {
			continue
		}
		o.Arrived++
		if len(b) == o.capacity {
			o.Dropped++
			continue
		}
		o.buffers[output] = slices.Insert(b, sort.Search(len(b), func(i int) bool { return b[i].Priority > item.Priority }), item)
	}
}

func (o *oracle) depart(output, cycle int) {
	if b := o.buffers[output]; len(b) > 0 {
		o.Departed++
		o.waited += int64(cycle - b[0].Value.cycle())
		o.Checksum += packetChecksum(output, cycle, b[0])
		o.buffers[output] = b[1:]
	}
}

func (o *oracle) result(cycles int) Result {
	for output, b := range o.buffers {
		for rank, item := range b {
			o.Waiting++
			o.Checksum += packetChecksum(output, cycles+rank, item)
		}
	}
	o.MeanWait = float64(o.waited) / float64(o.Departed)
	return o.Result
}

func (s Switch) oracle(cycles int, seed uint64) Result {
	o := newOracle(seed, s.Buffer)
	for cycle := range cycles {
		for i := range Ports {
			input := (cycle + i) % Ports
			o.arrive(newPacket(cycle, 0, input), s.drawOutputs(&o.streams[input]))
		}
		for output := range Ports {
			o.depart(output, cycle)
		}
	}
	return o.result(cycles)
}

func (s SingleBuffer) oracle(cycles int, seed uint64) Result {
	o := newOracle(seed, s.Buffer)
	for cycle := range cycles {
		for nth := range s.Inserts {
			for i := range Ports {
				o.arrive(newPacket(cycle, nth, (cycle+i)%Ports), 1)
			}
		}
		for range Ports {
			o.depart(0, cycle)
		}
	}
	return o.result(cycles)
}

package hypercube

import (
	"context"
	"math/bits"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/parallel/internal/team"
)

// A run sorts the conflicts in two stages. A worker owns a range of packets, and sorts the conflicts of
// those that have just moved by region: the highest bits of the node. It also owns a range of regions, and sorts
// each by itself, within the cache. The packets that win are marked in its bit vector, by which their owners move them.
type run struct {
	packets  []packet
	nodeBits int          // within a region
	waiting  [][]conflict // in each region, sorted
	workers  []*worker
}

type worker struct {
	*run
	from, to int      // its packets, by the words of a bit vector
	moving   []uint64 // a bit for each packet of the run
	moved    []uint64 // a bit for each of its own that has moved, and must go on
	posted   []conflict
	starts   []uint32 // of each region in posted, and the end of the last

	come, spare, losers []conflict
	tally
	_ cpu.CacheLinePad
}

// regionBits gives regions of 2,048 nodes, as long as that makes neither too few nor too many.
func regionBits(dim int) int { return min(max(dim-11, 4), 11, dim) }

// bytesFor is the memory of a run. Beside a packet and its posted conflict, it allows for every
// packet to wait in a list that has grown, and left garbage.
func bytesFor(dim, workers int) uint64 {
	nodes := uint64(1) << dim
	return nodes*(8+8+24) + uint64(workers)*(nodes/8+4*8*nodes>>regionBits(dim))
}

func route(ctx context.Context, n Network, o Options) (Result, error) {
	start, nodes, regions := clock.Now(), 1<<n.Dim, 1<<regionBits(n.Dim)
	r := &run{make([]packet, nodes), n.Dim - regionBits(n.Dim), make([][]conflict, regions), make([]*worker, o.Workers)}
	var total tally
	var err error
	review := func() {
		total = tally{}
		for _, w := range r.workers {
			total.add(w.tally)
		}
		if err = ctx.Err(); o.Progress != nil {
			o.Progress(float64(total.delivered) / float64(nodes))
		}
	}
	team.Run(o.Workers, func(m *team.Member) {
		for stream, end := m.Share(streamsFor(nodes)); stream < end; stream++ {
			n.send(r.packets, stream)
		}
		m.Meet(nil)
		w := r.newWorker(m)
		w.setOut()
		for step := 1; ; step++ {
			w.post()
			if m.Meet(review); err != nil || total.delivered == int64(nodes) {
				return
			}
			for region, end := m.Share(regions); region < end; region++ {
				w.settleRegion(region)
			}
			m.Meet(nil)
			w.move(step)
		}
	})
	if err != nil {
		return Result{}, err
	}
	result := total.result()
	result.Workers, result.Elapsed = o.Workers, clock.Since(start)
	return result, nil
}

func (r *run) newWorker(m *team.Member) *worker {
	words := bitset.WordsFor(len(r.packets))
	w := &worker{run: r, moving: make([]uint64, words), starts: make([]uint32, len(r.waiting)+2)}
	w.from, w.to = m.Share(words)
	w.moved, w.posted = make([]uint64, w.to-w.from), make([]conflict, 64*(w.to-w.from))
	r.workers[m.ID] = w
	return w
}

// setOut treats each of the worker's packets as having just come to its source.
func (w *worker) setOut() {
	for index := 64 * w.from; index < min(64*w.to, len(w.packets)); index++ {
		if p := w.packets[index]; p.at == p.to {
			w.deliver(p, uint32(index), 0)
		} else {
			w.moved[index/64-w.from] |= 1 << (index % 64)
			w.starts[p.at>>w.nodeBits+2]++
		}
	}
}

// move takes the union of the bit vectors for the worker's packets, moves those that
// are in it, and counts by region those that must go on.
func (w *worker) move(step int) {
	clear(w.moved)
	for _, other := range w.workers {
		theirs := other.moving[w.from:w.to]
		for i, word := range theirs {
			w.moved[i] |= word
		}
		clear(theirs)
	}
	clear(w.starts)
	packets, counts, nodeBits := w.packets, w.starts[2:], w.nodeBits&31
	for i, word := range w.moved {
		for first := 64 * (w.from + i); word != 0; word &= word - 1 {
			index := first + bits.TrailingZeros64(word)
			p := &packets[index]
			wrong := p.at ^ p.to
			if p.at ^= wrong & -wrong; p.at != p.to {
				counts[p.at>>nodeBits]++
			} else {
				w.moved[i] &^= word & -word
				w.deliver(*p, uint32(index), step)
			}
		}
	}
}

// post lists the conflicts of the packets that have moved, by region. The counts
// stand two places up in starts, so that each ends as the start of the next region.
func (w *worker) post() {
	for i := 2; i < len(w.starts); i++ {
		w.starts[i] += w.starts[i-1]
	}
	packets, posted, places, nodeBits := w.packets, w.posted, w.starts[1:], w.nodeBits&31
	for i, word := range w.moved {
		for first := 64 * (w.from + i); word != 0; word &= word - 1 {
			index := first + bits.TrailingZeros64(word)
			p := packets[index]
			place := &places[p.at>>nodeBits]
			posted[*place] = p.conflict(uint32(index))
			*place++
		}
	}
}

func (w *worker) settleRegion(region int) {
	w.come = w.come[:0]
	for _, other := range w.workers {
		w.come = append(w.come, other.posted[other.starts[region]:other.starts[region+1]]...)
	}
	waiting := w.waiting[region]
	w.spare, w.losers = slices.Grow(w.spare, len(w.come)), slices.Grow(w.losers, len(w.come)+len(waiting))
	come := sortConflicts(w.come, w.spare[:len(w.come)], w.nodeBits+dimBits)
	w.waiting[region] = append(waiting[:0], settle(come, waiting, w.losers, w.moving)...)
}

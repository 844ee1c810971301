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

// A run is the state that the workers share. A packet's [conflict] is its claim on its next link,
// as an integer to sort by, and the packet that gets a link is a winner.
//
// The nodes are divided into regions by their highest bits. Each worker is responsible for a range
// of packets and for a range of regions. A step has three parts, with a barrier after each of the
// first two:
//   - groupByRegion: each worker lists the conflicts of its packets that have just moved, by
//     region.
//   - resolveRegion: each worker collects and sorts the conflicts of its regions, one region at a
//     time so that it fits in the cache, and marks the winners in its own bit vector.
//   - move: each worker moves those of its packets that any worker has marked.
type run struct {
	packets  []packet
	nodeBits int          // the number of low bits that tell the nodes of a region apart
	waiting  [][]conflict // for each region, the sorted conflicts of the packets that are waiting
	workers  []*worker
}

type worker struct {
	*run
	firstWord, endWord int        // the worker has the packets in these words of a bit vector, 64 to a word
	winners            []uint64   // a bit for each packet of the run, set if it has won a link in the worker's regions
	moved              []uint64   // a bit for each of the worker's packets, set if it has just moved and is not delivered
	grouped            []conflict // the conflicts of those packets, by region
	starts             []uint32   // after groupByRegion, region r is grouped[starts[r]:starts[r+1]]; before it, starts[r+2] is region r's count

	arrivals, spare, losers []conflict // scratch space for resolveRegion
	counters
	_ cpu.CacheLinePad
}

// regionBits returns the number of bits that select a region. A region has 2,048 nodes, unless that
// would give fewer than 16 or more than 2,048 regions.
func regionBits(dim int) int { return min(max(dim-11, 4), 11, dim) }

// bytesFor estimates the memory of a run. Besides each packet and its grouped conflict, it allows
// for every packet to wait in a list that has grown and left garbage behind.
func bytesFor(dim, workers int) uint64 {
	nodes := uint64(1) << dim
	return nodes*(8+8+24) + uint64(workers)*(nodes/8+4*8*nodes>>regionBits(dim))
}

// route runs a network whose parameters have been checked.
func route(ctx context.Context, n Network, o Options) (Result, error) {
	start, nodes, regions := clock.Now(), 1<<n.Dim, 1<<regionBits(n.Dim)
	r := &run{make([]packet, nodes), n.Dim - regionBits(n.Dim), make([][]conflict, regions), make([]*worker, o.Workers)}
	var total counters
	var err error
	checkProgress := func() {
		total = counters{}
		for _, w := range r.workers {
			total.add(w.counters)
		}
		err = ctx.Err()
		if o.Progress != nil {
			o.Progress(float64(total.delivered) / float64(nodes))
		}
	}
	team.Run(o.Workers, func(m *team.Member) {
		for stream, end := m.Partition(streamsFor(nodes)); stream < end; stream++ {
			n.createPackets(r.packets, stream)
		}
		m.Barrier(nil)
		w := r.newWorker(m)
		w.arriveAtSources()
		for step := 1; ; step++ {
			w.groupByRegion()
			m.Barrier(checkProgress)
			if err != nil || total.delivered == int64(nodes) {
				return
			}
			for region, end := m.Partition(regions); region < end; region++ {
				w.resolveRegion(region)
			}
			m.Barrier(nil)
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
	w := &worker{run: r, winners: make([]uint64, words), starts: make([]uint32, len(r.waiting)+2)}
	w.firstWord, w.endWord = m.Partition(words)
	w.moved, w.grouped = make([]uint64, w.endWord-w.firstWord), make([]conflict, 64*(w.endWord-w.firstWord))
	r.workers[m.ID] = w
	return w
}

// arriveAtSources takes the place of move before the first step: it treats each of the worker's packets as
// having just arrived at its source.
func (w *worker) arriveAtSources() {
	for index := 64 * w.firstWord; index < min(64*w.endWord, len(w.packets)); index++ {
		if p := w.packets[index]; p.at == p.to {
			w.deliver(p, uint32(index), 0)
		} else {
			w.moved[index/64-w.firstWord] |= 1 << (index % 64)
			w.starts[p.at>>w.nodeBits+2]++
		}
	}
}

// move moves each of the worker's packets that any worker has marked as a winner, and clears those
// marks. It delivers the packets that reach their destination, and counts the others by region in
// w.starts.
func (w *worker) move(step int) {
	clear(w.moved)
	for _, other := range w.workers {
		theirs := other.winners[w.firstWord:w.endWord]
		for i, word := range theirs {
			w.moved[i] |= word
		}
		clear(theirs)
	}
	clear(w.starts)
	packets, counts, nodeBits := w.packets, w.starts[2:], w.nodeBits&31 // the mask only spares each shift a range check
	for i, word := range w.moved {
		for first := 64 * (w.firstWord + i); word != 0; word &= word - 1 {
			index := first + bits.TrailingZeros64(word)
			p := &packets[index]
			wrong := p.at ^ p.to
			p.at ^= wrong & -wrong // corrects the lowest wrong bit
			if p.at != p.to {
				counts[p.at>>nodeBits]++
			} else {
				w.moved[i] &^= word & -word
				w.deliver(*p, uint32(index), step)
			}
		}
	}
}

// groupByRegion lists the conflicts of the worker's packets that have just moved in w.grouped, by a
// counting sort on the region. The count of region r is in starts[r+2]. After the prefix sum,
// starts[r+1] is the next free index of region r, and so it ends as the start of region r+1.
func (w *worker) groupByRegion() {
	for i := 2; i < len(w.starts); i++ {
		w.starts[i] += w.starts[i-1]
	}
	packets, grouped, offsets, nodeBits := w.packets, w.grouped, w.starts[1:], w.nodeBits&31
	for i, word := range w.moved {
		for first := 64 * (w.firstWord + i); word != 0; word &= word - 1 {
			index := first + bits.TrailingZeros64(word)
			p := packets[index]
			offset := &offsets[p.at>>nodeBits]
			grouped[*offset] = p.conflict(uint32(index))
			*offset++
		}
	}
}

// resolveRegion decides which packets move over the links that leave a region's nodes.
func (w *worker) resolveRegion(region int) {
	w.arrivals = w.arrivals[:0]
	for _, other := range w.workers {
		w.arrivals = append(w.arrivals, other.grouped[other.starts[region]:other.starts[region+1]]...)
	}
	waiting := w.waiting[region]
	w.spare, w.losers = slices.Grow(w.spare, len(w.arrivals)), slices.Grow(w.losers, len(w.arrivals)+len(waiting))
	arrivals := sortConflicts(w.arrivals, w.spare[:len(w.arrivals)], w.nodeBits+dimBits)
	w.waiting[region] = append(waiting[:0], resolveConflicts(arrivals, waiting, w.losers, w.winners)...)
}

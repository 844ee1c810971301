package crossbar

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/parallel/internal/team"
	"github.com/lockstep/lockstep/parallel/shared"
	"github.com/lockstep/lockstep/random"
)

// A run is what the workers of either workload share.
type run struct {
	Options
	ctx     context.Context
	buffers []buffer
	ctxErr  error // written only inside a barrier
}

// A worker serves the input and output ports in the range [from, to).
type worker struct {
	*run
	member   *team.Member
	from, to int
	streams  [Ports]random.Stream // only those of the worker's own inputs are set
	counters
	_ cpu.CacheLinePad
}

// counters is one worker's part of the [Result].
type counters struct {
	arrived, dropped, departed, waited int64
	checksum                           uint64
	err                                error // the first error that a queue returned
}

// simulate makes the given number of buffers, calls work concurrently for each worker, and returns
// the combined result.
func simulate(ctx context.Context, o Options, buffers int, work func(*worker)) (result Result, err error) {
	if o, err = o.withDefaults(); err != nil {
		return Result{}, err
	}
	r := &run{Options: o, ctx: ctx}
	for range buffers {
		b, err := o.newBuffer()
		if err != nil {
			return Result{}, err
		}
		defer b.Close()
		r.buffers = append(r.buffers, b)
	}
	perWorker, start := make([]counters, o.Workers), clock.Now()
	team.Run(o.Workers, func(m *team.Member) {
		w := &worker{run: r, member: m}
		w.from, w.to = m.Partition(Ports)
		for port := w.from; port < w.to; port++ {
			w.streams[port] = random.NewStream(o.Seed, 0, uint64(port))
		}
		work(w)
		perWorker[m.ID] = w.counters
	})
	return r.result(perWorker, clock.Since(start))
}

// result adds up the workers' counters. Unless the run has failed, it also closes the buffers, to
// count the packets that are still waiting.
func (r *run) result(perWorker []counters, elapsed time.Duration) (Result, error) {
	result, err, waited := Result{Workers: r.Workers, Elapsed: elapsed}, r.ctxErr, int64(0)
	for _, t := range perWorker {
		result.Arrived += t.arrived
		result.Dropped += t.dropped
		result.Departed += t.departed
		result.Checksum += t.checksum
		waited += t.waited
		err = cmp.Or(err, t.err)
	}
	if err != nil {
		return Result{}, err
	}
	result.MeanWait = float64(waited) / float64(max(result.Departed, 1))
	for output, b := range r.buffers {
		for rank, item := range b.Close() {
			result.Waiting++
			result.Checksum += packetChecksum(output, r.Cycles+rank, item)
		}
	}
	return result, nil
}

// packetChecksum returns the term that a packet adds to the checksum when it leaves an output in a
// cycle. The terms are summed, so their order does not matter.
func packetChecksum(output, cycle int, item shared.Item[packet]) uint64 {
	return checksum.Pair(checksum.Event(0, item.Priority, uint32(output)), uint64(cycle)<<32^uint64(item.Value))
}

// startCycle waits until all workers are ready for a cycle's arrivals, and reports whether that
// cycle is to run. If between is not nil, one worker calls it while all the others wait. Every 64
// cycles, and at the end, that worker also checks the context and reports the progress.
func (w *worker) startCycle(cycle int, between func()) bool {
	w.member.Barrier(func() {
		if between != nil {
			between()
		}
		if cycle%64 == 0 || cycle == w.Cycles {
			w.ctxErr = w.ctx.Err()
			if w.Progress != nil {
				w.Progress(float64(cycle) / float64(w.Cycles))
			}
		}
	})
	return cycle < w.Cycles && w.ctxErr == nil
}

// portInTurn returns the input port that is at position nth, from 0, in the order in which ports
// claim room in the buffers in a cycle. The first port rotates, so that all ports have the same
// chance of a drop.
func portInTurn(cycle, nth int) int { return (cycle + nth) % Ports }

func (w *worker) serves(port int) bool { return w.from <= port && port < w.to }

// arrive draws a packet's priority, and inserts the packet into the buffers that admit it. offered
// has a bit for each buffer that the packet is for, and admitted has a bit for each of those
// buffers that has room. If no packet has arrived, offered is 0, and the priority is drawn all the
// same.
func (w *worker) arrive(p packet, offered, admitted uint64) {
	w.arrived += int64(bits.OnesCount64(offered))
	w.dropped += int64(bits.OnesCount64(offered &^ admitted))
	for priority := p.priority(w.streams[p.port()].Uint64()); admitted != 0; admitted &= admitted - 1 {
		if err := w.buffers[bits.TrailingZeros64(admitted)].Insert(priority, p); err != nil {
			w.err = cmp.Or(w.err, err)
		}
	}
}

// depart removes the packet with the lowest priority value from a buffer, if it has one, and counts
// it.
func (w *worker) depart(output, cycle int) {
	switch item, err := w.buffers[output].DeleteMin(); {
	case err == nil:
		w.departed++
		w.waited += int64(cycle - item.Value.cycle())
		w.checksum += packetChecksum(output, cycle, item)
	case !errors.Is(err, shared.ErrEmpty):
		w.err = cmp.Or(w.err, err)
	}
}

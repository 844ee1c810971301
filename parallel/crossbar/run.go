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
	stopped error // set only while the workers meet
}

// A worker serves the input and output ports from one number up to another.
type worker struct {
	*run
	member   *team.Member
	from, to int
	streams  [Ports]random.Stream // of its own inputs
	tally
	_ cpu.CacheLinePad
}

type tally struct {
	arrived, dropped, departed, waited int64
	checksum                           uint64
	err                                error // a queue's first refusal
}

// simulate makes the buffers, and calls work on each worker.
func simulate(ctx context.Context, o Options, buffers int, work func(*worker)) (result Result, err error) {
	if o, err = o.complete(); err != nil {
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
	tallies, start := make([]tally, o.Workers), clock.Now()
	team.Run(o.Workers, func(m *team.Member) {
		w := &worker{run: r, member: m}
		w.from, w.to = m.Share(Ports)
		for port := w.from; port < w.to; port++ {
			w.streams[port] = random.NewStream(o.Seed, 0, uint64(port))
		}
		work(w)
		tallies[m.ID] = w.tally
	})
	return r.result(tallies, clock.Since(start))
}

func (r *run) result(tallies []tally, elapsed time.Duration) (Result, error) {
	result, err, waited := Result{Workers: r.Workers, Elapsed: elapsed}, r.stopped, int64(0)
	for _, t := range tallies {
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
			result.Checksum += hash(output, r.Cycles+rank, item)
		}
	}
	return result, nil
}

func hash(output, cycle int, item shared.Item[packet]) uint64 {
	return checksum.Pair(checksum.Event(0, item.Priority, uint32(output)), uint64(cycle)<<32^uint64(item.Value))
}

// begin waits until all the workers are ready for a cycle's arrivals, and reports whether there is to be one.
// The last of them first calls between, unless it is nil.
func (w *worker) begin(cycle int, between func()) bool {
	w.member.Meet(func() {
		if between != nil {
			between()
		}
		if cycle%64 == 0 || cycle == w.Cycles {
			if w.stopped = w.ctx.Err(); w.Progress != nil {
				w.Progress(float64(cycle) / float64(w.Cycles))
			}
		}
	})
	return cycle < w.Cycles && w.stopped == nil
}

// turn is the port that comes nth to the buffers in a cycle. The first one rotates, so that all are dropped alike.
func turn(cycle, nth int) int { return (cycle + nth) % Ports }

func (w *worker) owns(port int) bool { return w.from <= port && port < w.to }

// arrive gives a packet its priority, and copies it to the buffers that admit it. Those are bits, like the ones that it is for.
func (w *worker) arrive(p packet, offered, admitted uint64) {
	w.arrived += int64(bits.OnesCount64(offered))
	w.dropped += int64(bits.OnesCount64(offered &^ admitted))
	for priority := p.priority(w.streams[p.port()].Uint64()); admitted != 0; admitted &= admitted - 1 {
		if err := w.buffers[bits.TrailingZeros64(admitted)].Insert(priority, p); err != nil {
			w.err = cmp.Or(w.err, err)
		}
	}
}

// depart sends off a buffer's first packet, if it has one.
func (w *worker) depart(output, cycle int) {
	switch item, err := w.buffers[output].DeleteMin(); {
	case err == nil:
		w.departed++
		w.waited += int64(cycle - item.Value.cycle())
		w.checksum += hash(output, cycle, item)
	case !errors.Is(err, shared.ErrEmpty):
		w.err = cmp.Or(w.err, err)
	}
}

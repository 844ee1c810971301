package parallel

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// An executor calls the handlers of processes on one goroutine, and counts the calls. It is the
// same under every protocol.
type executor[M any] struct {
	current                    *Port[M] // the process that was called last
	messages, timers, switches int64    // for Result.Messages, Timers and EntitySwitches
}

func (e *executor[M]) handled() int64 { return e.messages + e.timers }

// handle advances process p to the event with key k, and calls its Handle. From then on p's
// lookahead is a promise for that event. If the sender is neither p nor one of its sources, handle
// fails the run instead.
func (e *executor[M]) handle(p *Port[M], k key, message M) {
	mask := p.run.idMask
	from := ID(k.Rank() & mask)
	switch {
	case from == p.id:
		e.timers++
	// A process waits for its sources. So a message can be in the process's past only if the sender
	// was not a source at the message's time, and such a message gets the same error.
	case p.sources.has(from) && p.now.Before(k):
		e.messages++
	default:
		p.run.fail(p.errorAt(k.Time(), fmt.Errorf("it gets a message from %q, which is not one of its sources; use Model.Connect or Port.AddSource", p.run.model.names[from])))
		return
	}
	if e.current != p {
		e.current = p
		e.switches++
	}
	// The event's rank holds the sender's tie count, between zeroDelayBit and the sender's ID.
	p.now, p.tieCount = k, max(p.tieCount, k.Rank()&^(zeroDelayBit|mask))
	p.checksum = checksum.Event(p.checksum, k.Time(), uint32(from))
	p.lookahead.promised = p.lookahead.earliestSend(k.Time())
	p.process.Handle(p, from, message)
}

// recoverPanics calls f. If a process panics or calls runtime.Goexit within f, it fails the run
// with a [ProcessError].
func (e *executor[M]) recoverPanics(r *run[M], f func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		var cause error
		switch value := recover().(type) {
		case nil:
			cause = errors.New("it has ended its goroutine, as testing's Fatal does")
		case error:
			cause = fmt.Errorf("panic: %w", value)
		default:
			cause = fmt.Errorf("panic: %v", value)
		}
		err := e.current.errorAt(e.current.now.Time(), cause)
		err.Stack = string(debug.Stack())
		r.fail(err)
	}()
	f()
	returned = true
}

package parallel

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// An executor calls processes on one goroutine, in the same way under every protocol.
type executor[M any] struct {
	current                    *Port[M] // the last that was called
	messages, timers, switches int64
}

func (e *executor[M]) handled() int64 { return e.messages + e.timers }

func (e *executor[M]) handle(p *Port[M], k key, message M) {
	mask := p.run.idMask
	from := ID(k.Rank() & mask)
	switch {
	case from == p.id:
		e.timers++
	// A process waits for its sources, so a message can be late only if the sender was none at its time.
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
	p.now, p.count = k, max(p.count, k.Rank()&^(instant|mask))
	p.checksum = checksum.Event(p.checksum, k.Time(), uint32(from))
	p.lookahead.floor = p.lookahead.after(k.Time())
	p.process.Handle(p, from, message)
}

// protect calls f, and ends the run if a process in it does not return.
func (e *executor[M]) protect(r *run[M], f func()) {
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

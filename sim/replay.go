package sim

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/internal/text/escape"
)

// Replay runs one replication of a model by itself, as ordinary Go on the caller's
// goroutine. Given the options of a run, it does what that replication did there.
//
// It writes a line to trace, which may be nil, before each event: its number, its time, and what
// the model's method Describe(Event) string returns. Without that method, the line has the event's kind
// and id. A generated model's kind has the name of its constant.
//
// It returns the metrics, with NaN for a missing one.
func Replay[M any, P Model[M]](ctx context.Context, model M, o Options, replication int, trace io.Writer) (map[string]float64, error) {
	e, err := newReplay[M, P](model, o, replication)
	if err != nil {
		return nil, err
	}
	values, err := e.replay(ctx, job(replication), trace, reportFinal)
	if err != nil {
		return nil, err
	}
	metrics := map[string]float64{}
	for i, name := range e.scenarios[0].layout.Metrics {
		metrics[name] = values[i]
	}
	return metrics, nil
}

// newReplay returns an experiment in which a replication's number is that of its job.
func newReplay[M any, P Model[M]](model M, o Options, replication int) (*experiment, error) {
	if replication < 0 {
		return nil, fmt.Errorf("sim: the replication to replay is %d; use 0 or more", replication)
	}
	o.Shard = Shard{}
	return newExperiment[M, P]([]Scenario[M]{{Model: model}}, o)
}

func (e *experiment) replay(ctx context.Context, j job, trace io.Writer, reports reportMode) ([]float64, error) {
	b := e.newBatch(Scalar, 1, reports)
	t := tracer{w: trace, batch: b}
	if trace != nil {
		if kernels := bank.Find(b.models[0].Type()); kernels != nil {
			t.kinds = kernels.Kinds
		}
	}
	b.assign(0, j)
	for budget := 0; len(b.done) == 0; budget = 1 { // the first round only starts it
		if err := cmp.Or(ctx.Err(), t.err); err != nil {
			return nil, err
		}
		if trace != nil && budget > 0 {
			t.next()
		}
		b.round(budget)
	}
	if failure := b.done[0].failure; failure != nil {
		failure.exact = true // it has gone one event at a time
		return nil, failure
	}
	if trace != nil {
		t.line("", b.sims[0].Now(), "the replication ends")
	}
	return slices.Clone(b.done[0].values), t.err
}

type tracer struct {
	*batch
	w      io.Writer
	kinds  []string // their names, where they are known
	passed int      // pauses
	err    error
}

// next writes what has happened since the last event, and the event that is due.
func (t *tracer) next() {
	s := t.sims[0]
	if t.passed < t.lanes[0].pauses {
		t.passed++
		t.line("", s.Now(), "the warm-up ends")
	}
	next := s.next()
	if !(next.Time < s.control.until) {
		return
	}
	e := eventOf(next)
	text := fmt.Sprintf("kind %d, id %d", e.Kind, e.ID)
	if int(e.Kind) < len(t.kinds) && t.kinds[e.Kind] != "" {
		text = fmt.Sprintf("%s, id %d", t.kinds[e.Kind], e.ID)
	}
	if model, ok := reflect.TypeAssert[interface{ Describe(Event) string }](t.models[0].Addr()); ok {
		text = model.Describe(e)
	}
	t.line(strconv.FormatInt(s.control.events+1, 10), next.Time, text)
}

func (t *tracer) line(number string, time float64, text string) {
	if t.err == nil {
		_, t.err = fmt.Fprintf(t.w, "%-6s  %-20v  %s\n", number, time, escape.Text(text))
	}
}

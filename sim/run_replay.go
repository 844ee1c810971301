package sim

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"strconv"

	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/runner"
)

// Replay runs one replication of a model by itself, as ordinary Go on the caller's
// goroutine. Given the options of a run, it does what that replication did there. After a run with
// [Options.Independent], set the Seed to the scenario's [Result.Seed].
// The model's Report is called beforehand to learn the names, and again at the end, when [Report.Final] returns true.
//
// It writes a line to trace, which may be nil, before each event: its number, its time, and what
// the model's method Describe(Event) string returns. Without that method, the line has the event's kind
// and id. For a generated model, the kind is printed as the name of its constant. For a model of processes, it writes
// a line whenever a process starts, begins to wait, goes on or ends.
//
// It returns the metrics, with NaN for a missing one.
func Replay[M any, P Model[M]](ctx context.Context, model M, o Options, replication int, trace io.Writer) (map[string]float64, error) {
	e, err := newReplay[M, P](model, o, replication)
	if err != nil {
		return nil, err
	}
	var tracer runner.Tracer
	if trace != nil {
		tracer = &textTracer{w: trace, kindNames: kindNames(reflect.TypeFor[M]())}
	}
	metrics, err := e.Replay(ctx, replication, tracer)
	return metrics, publicError(err)
}

// newReplay returns the experiment in which a replication can be replayed.
func newReplay[M any, P Model[M]](model M, o Options, replication int) (*runner.Experiment, error) {
	if replication < 0 {
		return nil, fmt.Errorf("sim: the replication to replay is %d; use 0 or more", replication)
	}
	o.Shard = Shard{}
	return newExperiment[M, P]([]Scenario[M]{{Model: model}}, o)
}

// kindNames returns the names of a generated model's Kind constants, by their values.
func kindNames(model reflect.Type) []string {
	if kernels := modelrt.Find(model); kernels != nil {
		return kernels.Kinds
	}
	return nil
}

// A textTracer writes the trace of a replay.
type textTracer struct {
	w         io.Writer
	kindNames []string
	lastEvent int64 // the number of the last event in which a process has done something
}

func (t *textTracer) WarmupEnded(time float64) error {
	return t.writeLine("", time, "the warm-up ends")
}

func (t *textTracer) Ended(time float64) error { return t.writeLine("", time, "the replication ends") }

func (t *textTracer) Event(number int64, packed event.Event, model reflect.Value) error {
	e := unpackEvent(packed)
	text := fmt.Sprintf("kind %d, id %d", e.Kind, e.ID)
	if describer, ok := reflect.TypeAssert[interface{ Describe(Event) string }](model.Addr()); ok {
		text = describer.Describe(e)
	} else if int(e.Kind) < len(t.kindNames) && t.kindNames[e.Kind] != "" {
		text = fmt.Sprintf("%s, id %d", t.kindNames[e.Kind], e.ID)
	}
	return t.writeLine(strconv.FormatInt(number, 10), packed.Time, text)
}

func (t *textTracer) Process(number int64, time float64, action string) error {
	if number == t.lastEvent {
		return t.writeLine("", time, action)
	}
	t.lastEvent = number
	return t.writeLine(strconv.FormatInt(number, 10), time, action)
}

func (t *textTracer) writeLine(number string, time float64, text string) error {
	_, err := fmt.Fprintf(t.w, "%-6s  %-20v  %s\n", number, time, escape.Text(text))
	return err
}

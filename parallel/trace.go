package parallel

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strconv"
)

// Trace runs a model on one core, and writes as CSV the work that a synchronous run would do with
// o.Workers workers and the processes placed on them by o.Place. Package speculate reads it. The
// protocol is ignored.
//
// After a header there is a row for each iteration, with the number of events for each worker.
// An iteration handles all events up to the earliest message that any process could send,
// given its next event and its lookahead.
func Trace[M any](ctx context.Context, build func(*Model[M]), o Options, csv io.Writer) (Result, error) {
	o, err := o.withDefaults()
	if err != nil {
		return Result{}, err
	}
	r, err := newRun(ctx, build, Options{Horizon: o.Horizon, Protocol: ConditionalEvent, Workers: 1})
	if err != nil {
		return Result{}, err
	}
	t := &trace{row: make([]int64, o.Workers), out: bufio.NewWriter(csv)}
	if t.placement, err = o.placement(r.model.names); err != nil {
		return Result{}, err
	}
	if err := t.write(func(line []byte, i int) []byte { return fmt.Append(line, "processor_", i) }); err != nil {
		return Result{}, err
	}
	r.trace = t
	result, err := r.execute()
	if err == nil {
		err = t.close()
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

// A trace writes the CSV of [Trace]. Trace runs the model under [ConditionalEvent] on one worker,
// and an iteration is one window: the events that one phase of that protocol makes safe.
type trace struct {
	placement    []int32 // the column of each process
	row          []int64 // the events of each column in the current iteration
	rowHasEvents bool
	out          *bufio.Writer
}

// count adds events that process id has handled to the current row.
func (t *trace) count(id ID, events int) {
	t.row[t.placement[id]] += int64(events)
	t.rowHasEvents = true
}

// endRow writes the current row, unless it has no event, and starts the next.
func (t *trace) endRow() error {
	if !t.rowHasEvents {
		return nil
	}
	err := t.write(func(line []byte, i int) []byte { return strconv.AppendInt(line, t.row[i], 10) })
	clear(t.row)
	t.rowHasEvents = false
	return err
}

// write writes one line. It calls cell to append the text of each column.
func (t *trace) write(cell func(line []byte, column int) []byte) error {
	line := t.out.AvailableBuffer()
	for i := range t.row {
		line = append(cell(line, i), ',')
	}
	line[len(line)-1] = '\n'
	_, err := t.out.Write(line)
	return err
}

func (t *trace) close() error {
	if err := t.endRow(); err != nil {
		return err
	}
	return t.out.Flush()
}

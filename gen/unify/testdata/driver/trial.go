package driver

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/lanes"
)

const (
	callsInARow = 3 // how many calls of a method are made on the same receivers
	maxPanics   = 3 // how many of the lanes that panic are checked for each call
)

// A trial calls one [Case] at one [shape]: a number of lanes, and the percentage that are active.
type trial struct {
	Case
	inputSource
	shape
	report *Report
}

func (t *trial) run() error {
	if !t.isMethod() {
		_, err := t.call(t.newFrame(reflect.Value{}), reflect.Value{})
		return err
	}
	receivers := t.column(reflect.TypeOf(t.Scalar).In(0).Elem(), t.width)
	batch := t.newBatch(receivers)
	for i := range callsInARow {
		after, err := t.call(t.newFrame(receivers), batch)
		if err != nil {
			return fmt.Errorf("call %d: %w", i+1, err)
		}
		receivers = after.receivers
	}
	return nil
}

// call compares one call of the lane form with the scalar function, and returns the frame after it.
// batch is the TLanes that holds the receivers of a method.
func (t *trial) call(before frame, batch reflect.Value) (frame, error) {
	var (
		want   = before.clone()
		active = lanes.NewMask(t.width)
		faults []fault
	)
	for lane := range t.width {
		if t.IntN(100) >= t.density {
			continue
		}
		if f := t.callScalar(want, lane); f != nil {
			faults = append(faults, *f)
			want.restore(before, lane)
			continue
		}
		active.Set(lane)
	}
	t.report.Returned += active.Count()

	got := before.clone()
	if raised := t.callLanes(got, batch, active); raised != nil {
		return want, fmt.Errorf("under the mask %v, %s", active, unexpected(raised, before))
	}
	if err := compare(before, got, want, active, true); err != nil {
		return want, err
	}
	t.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
	for _, f := range faults[:min(len(faults), maxPanics)] {
		if err := t.checkPanic(f, before, active); err != nil {
			return want, err
		}
	}
	return want, nil
}

// checkPanic calls the lane form with the lane of f added to the active lanes, none of which
// panics. It checks that the call panics as the scalar function did.
func (t *trial) checkPanic(f fault, before frame, active lanes.Mask) error {
	t.report.Panicked++
	active.Set(f.lane)
	defer active.Clear(f.lane)

	var batch reflect.Value
	if t.isMethod() {
		batch = t.newBatch(before.receivers)
	}
	got := before.clone()
	if raised := t.callLanes(got, batch, active); !f.matches(raised) {
		return fmt.Errorf("lane %d under the mask %v\n  inputs %s\n  got    %s\n  want   %v",
			f.lane, active, before.inputs(f.lane), describe(raised), f)
	}
	if err := compare(before, got, before, active, false); err != nil {
		return fmt.Errorf("after the panic in lane %d: %w", f.lane, err)
	}
	return nil
}

func (t *trial) callScalar(f frame, lane int) (raised *fault) {
	defer func() {
		if value := recover(); value != nil {
			raised = newFault(lane, value)
		}
	}()
	var args []reflect.Value
	if t.isMethod() {
		args = append(args, f.receivers.Index(lane).Addr())
	}
	for _, o := range f.arguments {
		args = append(args, o.at(lane))
	}
	for i, result := range reflect.ValueOf(t.Scalar).Call(args) {
		f.results[i].at(lane).Set(result)
	}
	return nil
}

// callLanes calls the lane form, and returns the value of its panic, if any. It copies the
// batch's receivers back to f afterwards.
func (t *trial) callLanes(f frame, batch reflect.Value, active lanes.Mask) (raised any) {
	mask := lanes.NewMask(t.width)
	mask.Copy(active)
	args := []reflect.Value{reflect.ValueOf(mask)}
	for _, o := range slices.Concat(f.arguments, f.results) {
		args = append(args, o.passed(t.width))
	}
	if t.isMethod() {
		args = slices.Insert(args, 0, batch)
		defer readBatch(batch, f.receivers)
	}
	defer func() { raised = recover() }()
	reflect.ValueOf(t.Lanes).Call(args)
	if mask.String() != active.String() {
		panic("the call changed its mask to " + mask.String())
	}
	return nil
}

func (t *trial) newBatch(receivers reflect.Value) reflect.Value {
	batch := reflect.ValueOf(t.New).Call([]reflect.Value{reflect.ValueOf(t.width)})[0]
	setLane := batch.MethodByName("SetLane")
	for lane, receiver := range clone(receivers).Seq2() {
		setLane.Call([]reflect.Value{lane, receiver})
	}
	return batch
}

func readBatch(batch, receivers reflect.Value) {
	getLane := batch.MethodByName("Lane")
	for lane, receiver := range receivers.Seq2() {
		receiver.Set(getLane.Call([]reflect.Value{lane})[0])
	}
}

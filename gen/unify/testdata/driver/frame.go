package driver

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/lanes"
)

// margin is the number of extra elements after the last lane. They catch a store of a whole vector
// that ignores its mask.
const margin = 7

// An operand is an argument or a result.
type operand struct {
	name   string
	values reflect.Value // a slice, with one element if it is shared
	shared bool
	alias  *int // for a result, the position of the argument that is the same slice, if any
}

func (o operand) at(lane int) reflect.Value {
	if o.shared {
		return o.values.Index(0)
	}
	return o.values.Index(lane)
}

// passed returns the operand as the lane form takes it.
func (o operand) passed(width int) reflect.Value {
	if o.shared {
		return o.values.Index(0)
	}
	return o.values.Slice3(0, width, width)
}

// A frame is all the memory that one call can reach, except package-level variables. It is not a
// kernel's frame.
type frame struct {
	receivers reflect.Value // a slice; not valid for a function
	arguments []operand
	results   []operand
}

func (t *trial) newFrame(receivers reflect.Value) frame {
	f := frame{receivers: receivers}
	for i, parameter := range t.parameters() {
		o, length := operand{name: fmt.Sprint("argument ", i+1), shared: t.isShared(i)}, t.width+margin
		if o.shared {
			length = 1
		}
		o.values = t.column(parameter, length)
		f.arguments = append(f.arguments, o)
	}
	for result := range reflect.TypeOf(t.Scalar).Outs() {
		f.results = append(f.results, operand{name: fmt.Sprint("result ", len(f.results)+1), values: t.column(result, t.width+margin)})
	}
	if len(f.arguments) > 0 && len(f.results) > 0 && t.IntN(2) == 0 {
		f.aliasResult(t.IntN(len(f.results)), t.IntN(len(f.arguments)))
	}
	return f
}

// aliasResult makes a result share the slice of an argument, if their types are the same.
func (f frame) aliasResult(result, argument int) {
	r, a := &f.results[result], &f.arguments[argument]
	if !a.shared && a.values.Type() == r.values.Type() {
		r.values, r.alias = a.values, &argument
		a.name += ", which is also " + r.name + ","
	}
}

func (f frame) clone() frame {
	c := frame{arguments: slices.Clone(f.arguments), results: slices.Clone(f.results)}
	if f.receivers.IsValid() {
		c.receivers = clone(f.receivers)
	}
	for i, o := range f.arguments {
		c.arguments[i].values = clone(o.values)
	}
	for i, o := range f.results {
		if o.alias != nil {
			c.results[i].values = c.arguments[*o.alias].values
		} else {
			c.results[i].values = clone(o.values)
		}
	}
	return c
}

// inputOperands returns the receivers, if there are any, and the arguments.
func (f frame) inputOperands() []operand {
	if !f.receivers.IsValid() {
		return f.arguments
	}
	return append([]operand{{name: "the receiver", values: f.receivers}}, f.arguments...)
}

func (f frame) operands() []operand { return slices.Concat(f.inputOperands(), f.results) }

// restore undoes what a scalar call did before it panicked.
func (f frame) restore(before frame, lane int) {
	originals := before.inputOperands()
	for i, o := range f.inputOperands() {
		o.at(lane).Set(clone(originals[i].at(lane)))
	}
}

func (f frame) inputs(lane int) string {
	var text []string
	for _, o := range f.inputOperands() {
		if !o.shared && lane >= o.values.Len() {
			return "(none)"
		}
		text = append(text, show(o.at(lane)))
	}
	return "(" + strings.Join(text, ", ") + ")"
}

// compare returns an error for the first difference between got and want. If the call has panicked
// instead of returning, it compares only the inactive lanes and the shared arguments.
func compare(before, got, want frame, active lanes.Mask, returned bool) error {
	wanted := want.operands()
	for i, o := range got.operands() {
		for lane := range o.values.Len() {
			isActive := !o.shared && lane < active.Width() && active.Has(lane)
			g, w := o.at(lane), wanted[i].at(lane)
			if isActive && !returned || same(g, w) {
				continue
			}
			state := "inactive"
			if isActive {
				state = "active"
			}
			return fmt.Errorf("%s differs in the %s lane %d under the mask %v\n  inputs %s\n  got    %s\n  want   %s",
				o.name, state, lane, active, before.inputs(lane), show(g), show(w))
		}
	}
	return nil
}

package front

import (
	"fmt"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A receiver lies in rows, word by word as Go lays it out. Its fields are
// variables while the kernel runs: those that it reads are loaded at the start,
// and those that it writes are stored at the end.

// maxReceiver bounds a receiver's bytes, without what its slices hold.
const maxReceiver = 8 << 20

// ReceiverType returns the type of which a method's lane form holds one a lane.
func ReceiverType(method *types.Func) *types.Named {
	return namedBase(method.Signature().Recv().Type())
}

func namedBase(typ types.Type) *types.Named {
	typ = types.Unalias(typ)
	if p, ok := typ.(*types.Pointer); ok {
		typ = types.Unalias(p.Elem())
	}
	named, _ := typ.(*types.Named)
	return named
}

func (t *translator) loadReceiver(receiver *types.Var) *object {
	typ := namedBase(t.concrete(receiver.Type()))
	t.admit(declaration{receiver}, typ)
	if sizeOf(typ) > maxReceiver {
		t.refuse(declaration{receiver}, "a receiver of more than 8 MiB", "make its large arrays slices")
	}
	k := key{node: t.call.decl}
	if t.self == nil {
		t.self = t.newArea(t.addRegion(&tree.Region{Space: tree.Rows, Name: "Self", Words: int(sizeOf(typ)+7) / 8}))
		t.call.variables[k] = t.newVariable(typ, true, 0)
	}
	self := t.call.variables[k]
	eachField(self, t.loadField)
	if isPointer(receiver.Type()) {
		t.declare(receiver, value{typ: types.NewPointer(typ), pointer: t.addressOf(placeOf(self))})
	} else {
		t.declare(receiver, t.read(placeOf(self)))
	}
	return self
}

func eachField(o *object, visit func(*object)) {
	visit(o)
	for _, part := range o.parts {
		eachField(part, visit)
	}
}

func (t *translator) locationOf(field *object) location {
	return location{object: t.self, word: t.f.Int(0), bytes: t.f.Int(field.offset)}
}

func (t *translator) loadField(field *object) {
	switch l := t.locationOf(field); {
	case field.value != 0:
		t.set(field.value, t.loadScalar(l, field.typ, ""))
	case field.pointer != nil:
		p := t.loadPointer(l, field.typ, "")
		if area := t.rowsOf(field); area != nil {
			p = &pointer{[]*object{area}, t.f.Int(area.id), t.f.Int(0), t.f.Int(0), p.len, p.len}
		}
		t.writePointer(field, p)
	}
}

// rowsOf returns the area of a slice that is kept in rows, or nil. A model keeps
// none there, so that Go can reach and replace its slices as they are.
func (t *translator) rowsOf(field *object) *object {
	if !isSlice(field.typ) || t.kernel.Model != nil || !t.InRows(field.offset) {
		return nil
	}
	if element := elementOf(field.typ); contains(element, reference) || contains(element, opaque) {
		return nil
	}
	k := key{node: t.call.decl, n: 1 + int(field.offset)}
	if t.call.variables[k] == nil {
		region := t.addRegion(&tree.Region{Space: tree.Rows, Name: fmt.Sprint("Slice", field.offset), Sized: true})
		t.call.variables[k] = t.newArea(region)
		t.kernel.Slices = append(t.kernel.Slices, Row{field.offset, sizeOf(elementOf(field.typ)), region})
	}
	return t.call.variables[k]
}

func (t *translator) storeReceiver(self *object) {
	var changed []assignment
	eachField(self, func(field *object) {
		if field.value != 0 && field.written {
			changed = append(changed, assignment{place{typ: field.typ, locations: []location{t.locationOf(field)}}, t.read(placeOf(field))})
		}
	})
	t.writeLeaves(changed)
}

// WantRows returns an Options.InRows for a receiver's methods, which have been
// translated with every slice in rows. Rows are of use only if some index is the
// same in all lanes. A slice that is always gathered does better with each
// element in one piece.
func WantRows(methods []*Kernel) func(offset int64) bool {
	wanted := map[int64]bool{}
	for _, k := range methods {
		for s := range tree.All(k.Tree.Body) {
			for _, row := range k.Slices {
				wanted[row.Offset] = wanted[row.Offset] || s.Region == row.Region && k.Tree.Uniform(s.A)
			}
		}
	}
	return func(offset int64) bool { return wanted[offset] }
}

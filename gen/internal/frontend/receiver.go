package frontend

import (
	"fmt"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A receiver is memory of each lane's own, word by word as Go lays it out. The optimizer
// decides where each field really lies, and which become variables.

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

func (t *translator) declareReceiver(receiver *types.Var) {
	typ := namedBase(t.concrete(receiver.Type()))
	t.admit(declaration{receiver}, typ)
	if sizeOf(typ) > maxReceiver {
		t.refuse(declaration{receiver}, "a receiver of more than 8 MiB", "make its large arrays slices")
	}
	if model := t.kernel.Model; model != nil {
		t.kernel.CanReport = hasReport(model)
		t.Shape.hidesStatistics = !t.kernel.CanReport
	}
	root := t.Shape.rootOf(typ)
	if t.self == nil {
		t.f.Receiver = t.addRegion(&tree.Region{Space: tree.Rows, Name: "Self", Words: int(sizeOf(typ)+7) / 8, Unpadded: !wordAligned(typ)})
		t.self = t.newArea(t.f.Receiver)
		t.findSlicesInRows(root)
	}
	self := place{typ: typ, locations: []location{{object: t.self, word: t.f.Int(0), bytes: t.f.Int(0), members: []*member{root}}}}
	if isPointer(receiver.Type()) {
		t.declare(receiver, value{typ: types.NewPointer(typ), pointer: t.addressOf(self)})
	} else {
		t.declare(receiver, t.read(self))
	}
}

// findSlicesInRows gives an area to each slice among a member's fields that is kept in rows. A
// model keeps none there, so that Go can reach and replace its slices as they are.
func (t *translator) findSlicesInRows(m *member) {
	if t.kernel.Model != nil || !wordAligned(m.typ) {
		return
	}
	if _, isStruct := m.typ.Underlying().(*types.Struct); isStruct {
		for i := range countParts(m.typ) {
			t.findSlicesInRows(m.part(i))
		}
	}
	if !isSlice(m.typ) || !t.InRows(m.offset) || contains(elementOf(m.typ), reference) || contains(elementOf(m.typ), opaque) {
		return
	}
	region := t.addRegion(&tree.Region{Space: tree.Rows, Name: fmt.Sprint("Slice", m.offset), Sized: true})
	t.rows[m] = t.newArea(region)
	t.kernel.Slices = append(t.kernel.Slices, Row{m.offset, sizeOf(elementOf(m.typ)), region})
}

// redirectToRows takes a slice as its header at a location describes it, and returns it as it is kept.
func (t *translator) redirectToRows(p *pointer, l location) *pointer {
	var targets []*object
	for _, m := range l.members {
		area := t.rows[m]
		if area == nil {
			targets = union(targets, p.targets)
			continue
		}
		isHere, zero := t.compare(tree.OpEqual, t.wordOf(l), t.f.Int(m.offset/8)), t.f.Int(0)
		t.blend(p, isHere, &pointer{which: t.f.Int(area.id), word: zero, bytes: zero, len: p.len, cap: p.len})
		targets = append(targets, area)
	}
	p.targets = targets
	return p
}

// WantRows returns an Options.InRows for a receiver's methods, which have been translated with
// every slice in rows, and analyzed. Rows are of use only if some index is the same in
// all lanes. A slice that is always gathered does better with each element in one piece.
func WantRows(methods []*Kernel) func(offset int64) bool {
	wanted := map[int64]bool{}
	for _, k := range methods {
		for s := range k.Tree.Statements() {
			for _, row := range k.Slices {
				wanted[row.Offset] = wanted[row.Offset] || s.Region == row.Region && k.Tree.Uniform(s.A)
			}
		}
	}
	return func(offset int64) bool { return wanted[offset] }
}

package frontend

import (
	"fmt"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// The front end treats a receiver as memory of which each lane has its own copy, with the words in Go's
// order. The optimizer later decides where each field is really stored, and which fields become
// variables.

// maxReceiverBytes limits the size of a receiver, not counting the elements of its slices.
const maxReceiverBytes = 8 << 20

// ReceiverType returns the named type on which method is declared, without any pointer.
func ReceiverType(method *types.Func) *types.Named {
	return load.NamedBase(method.Signature().Recv().Type())
}

// declareReceiver declares the receiver of the marked method, or the first parameter of a model's step.
// For a model it records whether there is a Report method. In the first round of the translation it also
// creates the receiver's regions of memory.
func (t *translator) declareReceiver(receiver *types.Var) {
	typ := load.NamedBase(t.concrete(receiver.Type()))
	t.requireType(variableNode{receiver}, typ)
	if sizeOf(typ) > maxReceiverBytes {
		t.reject(variableNode{receiver}, "a receiver of more than 8 MiB", "make its large arrays slices")
	}
	if model := t.kernel.Model; model != nil {
		t.kernel.CanReport = hasReport(model)
		t.Fields.onlyMetricsAreRead = !t.kernel.CanReport
	}
	root := t.Fields.rootOf(typ)
	if t.self == nil {
		t.f.Receiver = t.addRegion(&tree.Region{Space: tree.Rows, Name: "Self", Words: int(sizeOf(typ)+7) / 8, Unaligned: !wordAligned(typ)})
		t.self = t.newArea(t.f.Receiver)
		t.createRowAreas(root)
	}
	self := t.selfPlace()
	if isPointer(receiver.Type()) {
		t.declare(receiver, value{typ: types.NewPointer(typ), pointer: t.addressOf(self)})
	} else {
		t.declare(receiver, t.read(self))
	}
}

// selfPlace returns the place of the whole receiver.
func (t *translator) selfPlace() place {
	root := t.Fields.root
	return place{typ: root.typ, locations: []location{{object: t.self, word: t.f.Int(0), bytes: t.f.Int(0), members: []*member{root}}}}
}

// createRowAreas creates an area (an [object] for a region) for each slice in m that is to be kept in
// rows, where the lanes' copies of each word lie side by side. It records them in t.rowAreas and
// Kernel.RowSlices. It creates none for a model, so that Go code can access and replace a model's slices
// directly. Nor does it for a slice inside an array or another slice, or one whose elements hold more
// than numbers and booleans.
func (t *translator) createRowAreas(m *member) {
	if t.kernel.Model != nil || !wordAligned(m.typ) {
		return
	}
	if _, isStruct := m.typ.Underlying().(*types.Struct); isStruct {
		for i := range countParts(m.typ) {
			t.createRowAreas(m.part(i))
		}
	}
	if !isSlice(m.typ) || !t.InRows(m.offset) || subset.Contains(elementOf(m.typ), subset.Reference) || subset.Contains(elementOf(m.typ), subset.Unsupported) {
		return
	}
	region := t.addRegion(&tree.Region{Space: tree.Rows, Name: fmt.Sprint("Slice", m.offset), DynamicSize: true})
	t.rowAreas[m] = t.newArea(region)
	t.kernel.RowSlices = append(t.kernel.RowSlices, RowSlice{m.offset, sizeOf(elementOf(m.typ)), region})
}

// redirectToRows takes the slice p that was loaded from the header at l. If that slice is kept in rows,
// it makes p point to those rows instead of Go memory, with no capacity beyond its length. It returns p.
func (t *translator) redirectToRows(p *pointer, l location) *pointer {
	var targets []*object
	for _, m := range l.members {
		area := t.rowAreas[m]
		if area == nil {
			targets = union(targets, p.targets)
			continue
		}
		isHere, zero := t.Compare(tree.OpEqual, t.wordOf(l), t.f.Int(m.offset/8)), t.f.Int(0)
		t.blend(p, isHere, &pointer{targetID: t.f.Int(area.id), word: zero, bytes: zero, len: p.len, cap: p.len})
		targets = append(targets, area)
	}
	p.targets = targets
	return p
}

// ChooseRowSlices returns the Options.InRows with which to translate a receiver's methods. They must
// already have been translated once with every slice in rows, and optimized, which finds the uniform
// values.
//
// Rows pay off only if some access has a uniform index, one that is the same in all lanes. A slice that
// is always gathered is faster with each element contiguous.
func ChooseRowSlices(methods []*Kernel) func(offset int64) bool {
	wanted := map[int64]bool{}
	for _, k := range methods {
		for s := range k.Tree.Statements() {
			for _, row := range k.RowSlices {
				wanted[row.Offset] = wanted[row.Offset] || s.Region == row.Region && k.Tree.Uniform(s.A)
			}
		}
	}
	return func(offset int64) bool { return wanted[offset] }
}

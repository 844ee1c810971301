package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An object is something that a pointer can point into: a local variable, a field or element of one, or
// an area. An area is an object that stands for a region of memory. Objects outlive a round of the
// translation, and so carry what one round has learnt to the next.
type object struct {
	id  int64
	typ types.Type // nil for an area, and for the target of nil pointers

	// A variable, or a part of one, has exactly one of these four fields.
	scalar  tree.Var  // a number or a boolean, held in a mutable variable
	pointer *pointer  // a pointer or a slice, held in mutable variables
	parts   []*object // the fields or elements of an aggregate that is not in memory
	storage *location // where an array lies that has been moved to memory

	region *tree.Region // set for an area only

	loopDepth     int // translator.loopDepth at the declaration
	lifetimeDepth int // loopDepth, plus 1 for a loop variable, which is new in each iteration

	written       bool // the kernel stores to this area
	modified      bool // the variable needs a copy, and cannot alias the read-only memory that initializes it
	lastReadRound int  // the last round in which the pointer was read
}

// A pointer is the value of a Go pointer or slice. targets and members are known at translation time,
// and the variables hold the run-time part.
type pointer struct {
	targets     []*object // the objects that it may point into
	members     []*member // the parts of the receiver and of its slices that it may point to
	targetID    tree.Var  // the id of the object that it does point into
	word, bytes tree.Var  // the offset in an area is 8*word + bytes; bytes is 0 if the element is word-aligned
	len, cap    tree.Var  // of a slice
}

// vars returns pointers to the variables that hold p's run-time part.
func (p *pointer) vars() []*tree.Var {
	return []*tree.Var{&p.targetID, &p.word, &p.bytes, &p.len, &p.cap}
}

// newObject returns an object with a new id. No pointer to a routine's variable leaves the routine, so each routine
// numbers its own. The id that a process keeps in its frame is then the same in both forms of a kernel.
func (t *translator) newObject(typ types.Type) *object {
	if t.routine != nil {
		const firstInRoutine = 1 << 20 // above the ids of the areas that all routines share
		t.routine.objectCount++
		return &object{id: firstInRoutine + t.routine.objectCount, typ: typ}
	}
	t.objectCount++
	return &object{id: t.objectCount, typ: typ}
}

// isLocal reports whether o is a local variable, or the memory of one.
func (t *translator) isLocal(o *object) bool {
	return o != t.null && (o.region == nil || o.region.Array != nil)
}

func (t *translator) newArea(r *tree.Region) *object {
	area := t.newObject(nil)
	area.region = r
	return area
}

// addRegion adds r to the regions that the kernel's caller must supply, unless a region of that name is
// already there, and returns r.
func (t *translator) addRegion(r *tree.Region) *tree.Region {
	if !slices.ContainsFunc(t.f.Regions, func(other *tree.Region) bool { return other.Name == r.Name }) {
		t.f.Regions = append(t.f.Regions, r)
	}
	return r
}

// newVariable returns an object for a local variable.
func (t *translator) newVariable(typ types.Type) *object {
	o := t.newObject(typ)
	o.loopDepth, o.lifetimeDepth = t.loopDepth, t.loopDepth
	switch class := subset.ClassOf(typ); {
	case class == subset.Scalar:
		o.scalar = t.f.Mutable(kindOf(typ))
	case class == subset.Reference:
		o.pointer = new(pointer)
		for _, v := range o.pointer.vars() {
			*v = t.f.Mutable(tree.Int)
		}
	case isLargeArray(typ):
		t.moveToMemory(o)
	default:
		for i := range countParts(typ) {
			o.parts = append(o.parts, t.newVariable(partOf(typ, i).typ))
		}
	}
	return o
}

// maxLocalWords limits the size of one lane's local arrays.
const maxLocalWords = 1 << 20

// moveToMemory gives the local array o a place in the region Locals, of which each lane has its own
// copy, instead of a variable for each element.
func (t *translator) moveToMemory(o *object) {
	o.parts = nil
	words := max(1, (sizeOf(o.typ)+7)/8)
	if words > maxLocalWords-int64(t.kernel.LocalWords) {
		t.reject(nil, "more than 8 MiB of local arrays", "keep them in the receiver, and pass pointers to them")
	}
	area := t.newArea(t.addRegion(&tree.Region{Space: tree.Rows, Name: "Locals", Array: &tree.Span{First: int64(t.kernel.LocalWords), Words: words}}))
	area.lifetimeDepth = o.lifetimeDepth
	o.storage = &location{object: area, word: t.f.Int(int64(t.kernel.LocalWords)), bytes: t.f.Int(0)}
	t.kernel.LocalWords += int(words)
}

// markPerIteration records that o is declared by a for statement, so that each iteration has a new copy
// of it.
func (o *object) markPerIteration() {
	o.lifetimeDepth = o.loopDepth + 1
	if o.storage != nil {
		o.storage.lifetimeDepth = o.lifetimeDepth
	}
	for _, part := range o.parts {
		part.markPerIteration()
	}
}

// readPointer returns the value of the pointer variable o, and records that this round has read o.
func (t *translator) readPointer(o *object) *pointer {
	o.lastReadRound = t.round
	p := *o.pointer
	for _, v := range p.vars() {
		*v = t.Get(*v)
	}
	read := value{typ: o.typ, pointer: &p}
	if t.kernel.Processes {
		t.dynamicParts(&read)
	}
	return read.pointer
}

// writePointer assigns p to the pointer variable o, and adds p's targets to those of o. If o gains a
// target after this round has read o, the earlier read has missed that target, so writePointer asks for
// another round.
func (t *translator) writePointer(o *object, p *pointer) {
	for _, target := range p.targets {
		if target.lifetimeDepth > o.loopDepth {
			t.reject(nil, "a pointer that outlives the loop iteration of its target, which would be an allocation", "declare the target before the loop")
		}
		if !slices.Contains(o.pointer.targets, target) {
			o.pointer.targets = append(slices.Clip(o.pointer.targets), target)
			t.needsAnotherRound = t.needsAnotherRound || o.lastReadRound == t.round
		}
	}
	if all := union(o.pointer.members, p.members); len(all) > len(o.pointer.members) {
		o.pointer.members, t.needsAnotherRound = all, t.needsAnotherRound || o.lastReadRound == t.round
	}
	for i, v := range o.pointer.vars() {
		t.Set(*v, *p.vars()[i])
	}
}

func (t *translator) nilPointer() *pointer {
	zero := t.f.Int(0)
	return &pointer{[]*object{t.null}, nil, t.f.Int(t.null.id), zero, zero, zero, zero}
}

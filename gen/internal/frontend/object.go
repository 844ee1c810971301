package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An object is something that a pointer can point into: a variable, a part of
// one, or an area of memory. Objects outlast a run, and so remember what it has learnt.
type object struct {
	id  int64
	typ types.Type

	// A variable, or a part of one, has one of these.
	value   tree.Var  // a scalar
	pointer *pointer  // a reference, whose variables are mutable
	parts   []*object // an aggregate in registers
	home    *location // an array in memory

	region *tree.Region // of an area

	depth int // loops around its declaration
	life  int // the same, and one more if each iteration has its own

	written  bool
	modified bool // the variable cannot just stand for the table that it was copied from
	readIn   int  // the last run that read the pointer
}

// A pointer is the value of a pointer or a slice.
type pointer struct {
	targets     []*object
	members     []*member // what it may point to in a receiver and its slices
	which       tree.Var  // the target's id
	word, bytes tree.Var  // where in an area it points; bytes is 0 if the element is word-aligned
	len, cap    tree.Var
}

func (p *pointer) vars() []*tree.Var { return []*tree.Var{&p.which, &p.word, &p.bytes, &p.len, &p.cap} }

func (t *translator) newObject(typ types.Type) *object {
	t.objects++
	return &object{id: t.objects, typ: typ}
}

func (t *translator) newArea(r *tree.Region) *object {
	area := t.newObject(nil)
	area.region = r
	return area
}

func (t *translator) addRegion(r *tree.Region) *tree.Region {
	if !slices.ContainsFunc(t.f.Regions, func(other *tree.Region) bool { return other.Name == r.Name }) {
		t.f.Regions = append(t.f.Regions, r)
	}
	return r
}

// newVariable returns an object for a local variable.
func (t *translator) newVariable(typ types.Type) *object {
	o := t.newObject(typ)
	o.depth, o.life = t.loops, t.loops
	switch class := classOf(typ); {
	case class == scalar:
		o.value = t.f.Mutable(kindOf(typ))
	case class == reference:
		o.pointer = new(pointer)
		for _, v := range o.pointer.vars() {
			*v = t.f.Mutable(tree.Int)
		}
	case isLarge(typ):
		t.moveToMemory(o)
	default:
		for i := range countParts(typ) {
			o.parts = append(o.parts, t.newVariable(partOf(typ, i).typ))
		}
	}
	return o
}

// maxLocals bounds the words of arrays that a lane has outside its receiver.
const maxLocals = 1 << 20

// moveToMemory takes an array out of the registers.
func (t *translator) moveToMemory(o *object) {
	o.parts = nil
	words := max(1, (sizeOf(o.typ)+7)/8)
	if words > maxLocals-int64(t.kernel.Locals) {
		t.refuse(nil, "more than 8 MiB of local arrays", "keep them in the receiver, and pass pointers to them")
	}
	area := t.newArea(t.addRegion(&tree.Region{Space: tree.Rows, Name: "Locals"}))
	area.life = o.life
	o.home = &location{object: area, word: t.f.Int(int64(t.kernel.Locals)), bytes: t.f.Int(0)}
	t.kernel.Locals += int(words)
}

// renew makes a variable one that each iteration of a loop has its own copy of.
func (o *object) renew() {
	o.life = o.depth + 1
	if o.home != nil {
		o.home.life = o.life
	}
	for _, part := range o.parts {
		part.renew()
	}
}

// readPointer returns the value of a pointer variable.
func (t *translator) readPointer(o *object) *pointer {
	o.readIn = t.run
	p := *o.pointer
	for _, v := range p.vars() {
		*v = t.get(*v)
	}
	return &p
}

// writePointer sets a pointer variable, and learns where it can point.
func (t *translator) writePointer(o *object, p *pointer) {
	for _, target := range p.targets {
		if target.life > o.depth {
			t.refuse(nil, "a pointer that outlives the loop iteration of its target, which would be an allocation", "declare the target before the loop")
		}
		if !slices.Contains(o.pointer.targets, target) {
			o.pointer.targets = append(slices.Clip(o.pointer.targets), target)
			t.again = t.again || o.readIn == t.run
		}
	}
	if all := union(o.pointer.members, p.members); len(all) > len(o.pointer.members) {
		o.pointer.members, t.again = all, t.again || o.readIn == t.run
	}
	for i, v := range o.pointer.vars() {
		t.set(*v, *p.vars()[i])
	}
}

func (t *translator) nilPointer() *pointer {
	zero := t.f.Int(0)
	return &pointer{[]*object{t.null}, nil, t.f.Int(t.null.id), zero, zero, zero, zero}
}

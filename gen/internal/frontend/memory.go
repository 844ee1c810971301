package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// All memory is read by the word. A narrow value is cut out of its word. Where
// the whole word is the lane's own, it is also written back with it, or over it if the rest is padding.

func (t *translator) wordOf(l location) tree.Var {
	if l.within {
		return l.word
	}
	if bytes, constant := t.f.Constant(l.bytes); constant {
		return t.plus(l.word, t.f.Int(int64(bytes/8)))
	}
	return t.plus(t.with(tree.OpShr, l.bytes, 3), l.word)
}

// shiftOf returns the bit of its word at which a location starts.
func (t *translator) shiftOf(l location) tree.Var {
	return t.with(tree.OpShl, t.with(tree.OpAnd, l.bytes, 7), 3)
}

func (t *translator) access(text string) *tree.Site {
	site := *t.site
	site.Text = text
	return &site
}

func (t *translator) loadWord(r *tree.Region, fields []*tree.Field, word tree.Var, text string) tree.Var {
	return t.compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: r, Fields: fields, A: word, Site: t.access(text)})
}

func (l location) fields() []*tree.Field { return eachMember(l.members, (*member).covered) }

// ownsWord reports whether the word around a location belongs to the lane alone.
func (l location) ownsWord() bool {
	unaligned := func(m *member) bool { return !wordAligned(m.element.typ) }
	return l.region.Space == tree.Rows || len(l.members) > 0 && !slices.ContainsFunc(l.members, unaligned)
}

// isPadded reports whether nothing but padding shares a location's word.
func (l location) isPadded() bool {
	return len(l.members) > 0 && !slices.ContainsFunc(l.members, func(m *member) bool { return !m.padded })
}

func (t *translator) loadScalar(l location, typ types.Type, text string) tree.Var {
	word := t.loadWord(l.region, l.fields(), t.wordOf(l), text)
	if sizeOf(typ) < 8 {
		word = t.op(tree.OpShr, word, t.shiftOf(l))
	}
	return t.decode(word, typ)
}

// decode returns the value that lies in the low bits of a word.
func (t *translator) decode(word tree.Var, typ types.Type) tree.Var {
	switch kindOf(typ) {
	case tree.Float:
		return t.recast(tree.Float, word)
	case tree.Bool:
		return t.compare(tree.OpEqual, t.with(tree.OpAnd, word, 1), t.f.Int(1))
	default:
		return t.wrap(word, typ)
	}
}

// encode returns a word that has a value in its low bits.
func (t *translator) encode(x tree.Var) tree.Var {
	switch t.f.Kind(x) {
	case tree.Float:
		return t.recast(tree.Int, x)
	case tree.Bool:
		return t.choose(x, t.f.Int(1), t.f.Int(0))
	default:
		return x
	}
}

func lowBytes(size int64) int64 { return int64(^uint64(0) >> (64 - 8*size)) }

// storeBits writes the low bytes of a word.
func (t *translator) storeBits(l location, bits tree.Var, size int64, text string) {
	store := &tree.Stmt{Op: tree.OpStore, Region: l.region, Fields: l.fields(), A: t.wordOf(l), B: bits, Size: 8, Site: t.access(text)}
	switch {
	case size == 8:
	case !l.ownsWord():
		store.A, store.Size = t.plus(t.with(tree.OpShl, l.word, 3), l.bytes), int(size)
	case l.isPadded():
		store.B = t.with(tree.OpAnd, bits, lowBytes(size))
	default:
		shift, mask := t.shiftOf(l), t.f.Int(lowBytes(size))
		others := t.op(tree.OpAndNot, t.loadWord(l.region, store.Fields, store.A, text), t.op(tree.OpShl, mask, shift))
		store.B = t.op(tree.OpOr, others, t.op(tree.OpShl, t.op(tree.OpAnd, bits, mask), shift))
	}
	l.written = true
	t.add(store)
}

// loadPointer reads a pointer or a slice from memory. A slice has the owner of
// the memory that holds it, but what a pointer points to counts as a table.
func (t *translator) loadPointer(l location, typ types.Type, text string) *pointer {
	area, header := t.tables, l.region
	switch {
	case !isSlice(typ):
	case l.region.Space == tree.Heap:
		area = l.object
	default:
		area = t.owned
	}
	if len(l.members) == 0 && header.Space == tree.Heap { // unified code writes no reference
		header = t.tables.region
	}
	word := t.wordOf(l)
	p := t.pointerInto(area, typ, func(i int64) tree.Var {
		fields := eachMember(l.members, func(m *member) []*tree.Field { return m.covered()[i : i+1] })
		return t.compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: header, Fields: fields, A: t.plus(word, t.f.Int(i)), IsLength: i > 0, Site: t.access(text)})
	})
	if !isSlice(typ) || len(l.members) == 0 {
		return p
	}
	p.members = eachMember(l.members, func(m *member) []*member { return []*member{m.elements()} })
	return t.redirectToRows(p, l)
}

// pointerInto returns the pointer or slice into an area of Go's memory that has
// the given words.
func (t *translator) pointerInto(area *object, typ types.Type, word func(i int64) tree.Var) *pointer {
	address := word(0)
	p := t.addressOf(t.atAddress(area, elementOf(typ), address))
	if isSlice(typ) {
		p.len, p.cap = word(1), word(2)
		return p
	}
	p.which = t.choose(t.compare(tree.OpEqual, address, t.f.Int(0)), t.f.Int(t.null.id), p.which)
	p.targets = append(p.targets, t.null)
	return p
}

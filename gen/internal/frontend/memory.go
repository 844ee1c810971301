package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Kernels load whole 8-byte words only, and extract a narrower value by shifting and masking. If a
// narrow value's whole word belongs to the lane, a store rewrites that word: it merges the value into
// the old contents, or simply overwrites them if the rest is padding. Otherwise it stores single bytes.

// wordOf returns the index, in its region of memory, of the word that contains l. It emits any
// arithmetic that this needs.
func (t *translator) wordOf(l location) tree.Var {
	if l.withinWord {
		return l.word
	}
	if bytes, constant := t.f.Constant(l.bytes); constant {
		return t.plus(l.word, t.f.Int(int64(bytes/8)))
	}
	return t.plus(t.opConst(tree.OpShr, l.bytes, 3), l.word)
}

// shiftOf returns the bit offset of l within its word.
func (t *translator) shiftOf(l location) tree.Var {
	return t.opConst(tree.OpShl, t.opConst(tree.OpAnd, l.bytes, 7), 3)
}

// accessSite returns the current site, with text as the source of the expression that is loaded or
// stored.
func (t *translator) accessSite(text string) *tree.Site {
	site := *t.Site
	site.Text = text
	return &site
}

// loadWord emits a load of the word with the given index in r. fields lists the Fields that it may
// touch, and text is the source of the expression.
func (t *translator) loadWord(r *tree.Region, fields []*tree.Field, word tree.Var, text string) tree.Var {
	return t.Compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: r, Fields: fields, A: word, Site: t.accessSite(text)})
}

// fields returns the Fields that an access to l may touch.
func (l location) fields() []*tree.Field { return unionOver(l.members, (*member).ownFields) }

// isWordPrivate reports whether the whole word that contains l is known to belong to the current lane.
func (l location) isWordPrivate() bool {
	unaligned := func(m *member) bool { return !wordAligned(m.outermost.typ) }
	return l.region.Space == tree.Rows || len(l.members) > 0 && !slices.ContainsFunc(l.members, unaligned)
}

// isPadded reports whether the rest of the word that contains l is known to be padding.
func (l location) isPadded() bool {
	return len(l.members) > 0 && !slices.ContainsFunc(l.members, func(m *member) bool { return !m.padded })
}

// loadScalar emits a load of the number or boolean at l.
func (t *translator) loadScalar(l location, typ types.Type, text string) tree.Var {
	word := t.loadWord(l.region, l.fields(), t.wordOf(l), text)
	if sizeOf(typ) < 8 {
		word = t.Op(tree.OpShr, word, t.shiftOf(l))
	}
	return t.decode(word, typ)
}

// decode converts the low bits of word to a value of type typ.
func (t *translator) decode(word tree.Var, typ types.Type) tree.Var {
	switch kindOf(typ) {
	case tree.Float:
		return t.bitcast(tree.Float, word)
	case tree.Bool:
		return t.Compare(tree.OpEqual, t.opConst(tree.OpAnd, word, 1), t.f.Int(1))
	default:
		return t.wrap(word, typ)
	}
}

// encode returns a word whose low bits represent x as Go stores it.
func (t *translator) encode(x tree.Var) tree.Var {
	switch t.f.Kind(x) {
	case tree.Float:
		return t.bitcast(tree.Int, x)
	case tree.Bool:
		return t.Select(x, t.f.Int(1), t.f.Int(0))
	default:
		return x
	}
}

// lowBytesMask returns a mask of the low size bytes of a word.
func lowBytesMask(size int64) int64 { return int64(^uint64(0) >> (64 - 8*size)) }

// storeBits stores the low size bytes of bits at l, and records that l's area is written.
func (t *translator) storeBits(l location, bits tree.Var, size int64, text string) {
	store := &tree.Stmt{Op: tree.OpStore, Region: l.region, Fields: l.fields(), A: t.wordOf(l), B: bits, Size: 8, Site: t.accessSite(text)}
	switch {
	case size == 8:
	case !l.isWordPrivate(): // a store of less than a word is addressed in bytes
		store.A, store.Size = t.plus(t.opConst(tree.OpShl, l.word, 3), l.bytes), int(size)
	case l.isPadded():
		store.B = t.opConst(tree.OpAnd, bits, lowBytesMask(size))
	default:
		shift, mask := t.shiftOf(l), t.f.Int(lowBytesMask(size))
		others := t.Op(tree.OpAndNot, t.loadWord(l.region, store.Fields, store.A, text), t.Op(tree.OpShl, mask, shift))
		store.B = t.Op(tree.OpOr, others, t.Op(tree.OpShl, t.Op(tree.OpAnd, bits, mask), shift))
	}
	l.written = true
	t.Add(store)
}

// loadPointer loads a pointer or a slice from l. A slice's elements are writable if the memory that
// holds its header is: they lie in the same area as a header in Go memory, and otherwise in
// t.sliceData. The target of a pointer counts as a table, which is read-only.
func (t *translator) loadPointer(l location, typ types.Type, text string) *pointer {
	area, headerRegion := t.tables, l.region
	switch {
	case !isSlice(typ):
	case l.region.Space == tree.Heap:
		area = l.object
	default:
		area = t.sliceData
	}
	if len(l.members) == 0 && headerRegion.Space == tree.Heap { // unified code never stores a pointer or a slice, so this load is from read-only memory
		headerRegion = t.tables.region
	}
	word := t.wordOf(l)
	p := t.pointerInto(area, typ, func(i int64) tree.Var {
		fields := unionOver(l.members, func(m *member) []*tree.Field { return m.ownFields()[i : i+1] })
		return t.Compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: headerRegion, Fields: fields, A: t.plus(word, t.f.Int(i)), IsLength: i > 0, Site: t.accessSite(text)})
	})
	if !isSlice(typ) || len(l.members) == 0 {
		return p
	}
	p.members = unionOver(l.members, func(m *member) []*member { return []*member{m.elements()} })
	return t.redirectToRows(p, l)
}

// pointerInto returns a pointer or a slice of type typ that points into area, which is Go memory.
// word(i) must return word i of Go's representation: the address, the length and the capacity.
func (t *translator) pointerInto(area *object, typ types.Type, word func(i int64) tree.Var) *pointer {
	address := word(0)
	p := t.addressOf(t.atAddress(area, elementOf(typ), address))
	if isSlice(typ) {
		p.len, p.cap = word(1), word(2)
		return p
	}
	p.targetID = t.Select(t.Compare(tree.OpEqual, address, t.f.Int(0)), t.f.Int(t.null.id), p.targetID)
	p.targets = append(p.targets, t.null)
	return p
}

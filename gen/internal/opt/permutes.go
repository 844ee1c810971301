package opt

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// permuteTables replaces gathers in a loop with permute instructions, if they read a table: a small array
// or slice that the function never writes. On entry, the function copies each needed word of the elements
// into a [tree.SmallTable] region, from which every lane then picks its element.
//
// The copy may fail at run time: a slice may be too long, or the lanes of a model may hold different
// values. In those cases the gathers remain as a fallback. Outside a model, a table of which each lane may
// have its own copy is left to gathers.
func permuteTables(f *tree.Func) {
	f.Analyze()
	p := &permuter{invariants: newInvariants(f), weights: maps.Collect(Weights(f, BodyWeight)), partlyWritten: map[tree.Var]bool{}}
	for s := range f.Statements() {
		if s.Region != nil && (s.Op != tree.OpLoad || p.written.mayAlias(s)) {
			p.partlyWritten[s.A] = true
		}
	}
	for body := range f.Bodies() {
		*body = rewriteLoads(f, *body, p.isPermutable, p.permute)
	}
	entry := newBuilder(f, nil)
	for _, t := range p.tables {
		p.copyTable(entry, t)
	}
	f.Body = slices.Concat(entry.Code, f.Body)
}

type permuter struct {
	*invariants
	weights       map[*tree.Stmt]float64 // from [Weights]
	partlyWritten map[tree.Var]bool      // addresses of records with a written word, which are loaded whole anyway
	tables        []*smallTable
}

// A smallTable is an array or a slice that is read by permutes.
type smallTable struct {
	record *tree.Stmt   // any one Record that addresses an element: A is the table's start, C its length
	region *tree.Region // where the original lies
	varies bool         // the lanes may hold different values
	copied *tree.Region // a Flag that is 1 if the copy has succeeded; nil if it always does
	words  []copiedWord
}

// A copiedWord is one word of a table's element type. The region copy holds that word of every element.
type copiedWord struct {
	load *tree.Stmt // any load of the word
	copy *tree.Region
}

// isPermutable reports whether s is a gather that a permute should replace.
func (p *permuter) isPermutable(s *tree.Stmt) bool {
	record := p.definition(s.A)
	if s.Op != tree.OpLoad || p.weights[s] < loopWeight || p.partlyWritten[s.A] || record == nil || record.Op != tree.OpRecord {
		return false
	}
	if p.Uniform(record.B) || s.Imm < 0 || s.Imm >= record.Imm || layoutOf(p.Func, s) == tree.BySelect || p.varies(s) && !p.Model {
		return false
	}
	if length, constant := p.Constant(record.C); constant {
		return 0 < length && length <= layout.Line && p.isInBounds(s.Region, record.A, 0, int64(length)*record.Imm)
	}
	return s.Region.Space == tree.Heap && p.isInvariantSlice(record.A, record.C)
}

// varies reports whether each lane may have its own copy of the table that a load reads.
func (p *permuter) varies(load *tree.Stmt) bool {
	return load.Region.Space != tree.Heap || !p.Uniform(p.definition(load.A).A)
}

// isInvariantSlice reports whether start and length are loaded from one slice header that never changes
// and can be loaded without a bounds check.
func (p *permuter) isInvariantSlice(start, length tree.Var) bool {
	loadsFixedHeader := func(s *tree.Stmt) bool {
		return s != nil && s.Op == tree.OpLoad && !p.written.mayAlias(s) && p.isInBounds(s.Region, s.A, s.Imm, 1)
	}
	pointerLoad, lengthLoad := p.byteAddress(start), p.definition(length)
	return loadsFixedHeader(pointerLoad) && loadsFixedHeader(lengthLoad) && lengthLoad.IsLength &&
		lengthLoad.Region == pointerLoad.Region && lengthLoad.Imm == pointerLoad.Imm+1 && p.isSame(pointerLoad.A, lengthLoad.A)
}

// permute adds the replacement for loads, which all read the same element of a table. If the copy of the
// table can fail, the replacement tests its flag and falls back on the loads.
func (p *permuter) permute(b *builder, loads []*tree.Stmt) {
	t, index := p.tableOf(loads[0]), p.definition(loads[0].A).B
	pick := func(b *builder, load *tree.Stmt) tree.Var {
		return b.load(&tree.Stmt{Region: p.copyOf(t, load), A: index, Site: load.Site})
	}
	if t.copied == nil {
		for _, s := range loads {
			b.Set(s.Dst, pick(b, s))
		}
		return
	}
	b.loadOrElse(b.equalConst(b.load(&tree.Stmt{Region: t.copied}), 0), loads, pick)
}

// tableOf returns the table that load reads, and creates it on first use.
func (p *permuter) tableOf(load *tree.Stmt) *smallTable {
	record := p.definition(load.A)
	for _, t := range p.tables {
		if t.region == load.Region && t.record.Imm == record.Imm && p.isSame(t.record.A, record.A) && p.isSame(t.record.C, record.C) {
			return t
		}
	}
	t := &smallTable{record: record, region: load.Region, varies: p.varies(load)}
	if t.varies || p.IsTemporary(record.C) {
		t.copied = p.addRegion(tree.Flag, "Copied")
	}
	p.tables = append(p.tables, t)
	return t
}

// copyOf returns the SmallTable region for the word of t that load reads, and creates it on first use.
func (p *permuter) copyOf(t *smallTable, load *tree.Stmt) *tree.Region {
	for _, c := range t.words {
		if c.load.Imm == load.Imm {
			return c.copy
		}
	}
	t.words = append(t.words, copiedWord{load, p.addRegion(tree.SmallTable, "Small")})
	return t.words[len(t.words)-1].copy
}

func (p *permuter) addRegion(space tree.Space, name string) *tree.Region {
	p.Regions = append(p.Regions, &tree.Region{Space: space, Name: fmt.Sprint(name, len(p.Regions))})
	return p.Regions[len(p.Regions)-1]
}

// copyTable adds the loop that fills the SmallTable regions of t and, if it succeeds, sets the flag
// t.copied.
func (p *permuter) copyTable(b *builder, t *smallTable) {
	b.Site = t.record.Site
	start, length := p.recompute(b, t.record.A), p.recompute(b, t.record.C)
	done, next := &tree.Stmt{Op: tree.OpBlock}, b.Mutable(tree.Int)
	leaveUnless := func(condition tree.Var) {
		b.Add(&tree.Stmt{Op: tree.OpIf, A: condition, Negated: true, Body: []*tree.Stmt{{Op: tree.OpLeave, Target: done, Site: b.Site}}})
	}
	setCopied := func(to int64) {
		if t.copied != nil {
			b.store(&tree.Stmt{Region: t.copied}, b.Int(to))
		}
	}
	// common returns x as a uniform value. If x differs between lanes, the emitted code abandons the copy.
	common := func(x tree.Var) tree.Var {
		if !t.varies || !b.IsTemporary(x) {
			return x
		}
		same := b.Op(tree.OpCommon, x, 0)
		leaveUnless(b.equalConst(b.Compute(tree.Int, tree.Stmt{Op: tree.OpAny, A: b.Op(tree.OpNot, b.Compare(tree.OpEqual, x, same), 0)}), 0))
		return same
	}
	setCopied(0)
	b.addCompound(done, func() {
		length = common(length)
		// The length must be from 1 to layout.Line, the number of words in a SmallTable.
		leaveUnless(b.Compare(tree.OpBelow, b.Op(tree.OpAdd, length, b.Int(-1)), b.Int(layout.Line)))
		b.Set(next, b.Int(0))
		b.addCompound(&tree.Stmt{Op: tree.OpLoop}, func() {
			i := b.Get(next)
			b.ifThen(b.Compare(tree.OpEqual, i, length), tree.InLine, func() {
				setCopied(1)
				b.Add(&tree.Stmt{Op: tree.OpLeave, Target: done})
			})
			element := b.Compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: start, B: i, C: length, Imm: t.record.Imm})
			for _, c := range t.words {
				word := *c.load
				word.A = element
				b.store(&tree.Stmt{Region: c.copy, A: i}, common(b.load(&word)))
			}
			b.Set(next, b.Op(tree.OpAdd, i, b.Int(1)))
		})
	})
}

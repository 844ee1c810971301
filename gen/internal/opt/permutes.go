package opt

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// permuteTables replaces the gathers from a small array or slice that a loop only reads. The function
// copies each word of the elements to a SmallTable region at its start, and the lanes pick from that.
//
// The gathers stay as a second path where the copy may fail: a slice may be too long, and the lanes of
// a model may have different values.
func permuteTables(f *tree.Func) {
	f.Analyze()
	p := &permuter{invariants: newInvariants(f), weights: maps.Collect(Weights(f)), partlyWritten: map[tree.Var]bool{}}
	for s := range f.Statements() {
		if s.Region != nil && (s.Op != tree.OpLoad || p.written.has(s)) {
			p.partlyWritten[s.A] = true
		}
	}
	for body := range f.Bodies() {
		*body = rewriteLoads(f, *body, p.isPermutable, p.permute)
	}
	entry := &builder{Func: f}
	for _, t := range p.tables {
		p.copyTable(entry, t)
	}
	f.Body = slices.Concat(entry.code, f.Body)
}

type permuter struct {
	*invariants
	weights       map[*tree.Stmt]float64
	partlyWritten map[tree.Var]bool // the addresses of records with a written word, which are loaded whole anyway
	tables        []*smallTable
}

// A smallTable is an array or a slice that is read by permutes.
type smallTable struct {
	record *tree.Stmt   // the Record of any access to it
	region *tree.Region // where it lies
	varies bool         // lanes may have different values
	copied *tree.Region // a Flag that is 1 if the copy has succeeded; nil if it always does
	words  []copiedWord
}

// A copiedWord is one word of an element, which is copied for all the elements of a table.
type copiedWord struct {
	load *tree.Stmt // any load of the word
	copy *tree.Region
}

// isPermutable reports whether a statement is a gather that a permute should replace.
func (p *permuter) isPermutable(s *tree.Stmt) bool {
	record := p.definition(s.A)
	if s.Op != tree.OpLoad || p.weights[s] < loopWeight || p.partlyWritten[s.A] || record == nil || record.Op != tree.OpRecord {
		return false
	}
	if p.Uniform(record.B) || s.Imm < 0 || s.Imm >= record.Imm || layoutOf(p.Func, s) == tree.BySelect || p.varies(s) && !p.Model {
		return false
	}
	if length, constant := p.Constant(record.C); constant {
		return 0 < length && length <= layout.Line && p.needsNoCheck(s.Region, record.A, 0, int64(length)*record.Imm)
	}
	return s.Region.Space == tree.Heap && p.isFixedSlice(record.A, record.C)
}

// varies reports whether each lane may have its own copy of the table that a load reads.
func (p *permuter) varies(load *tree.Stmt) bool {
	return load.Region.Space != tree.Heap || !p.Uniform(p.definition(load.A).A)
}

// isFixedSlice reports whether a start and a length are those of one header, which needs no check and does not change.
func (p *permuter) isFixedSlice(start, length tree.Var) bool {
	isHeader := func(s *tree.Stmt) bool {
		return s != nil && s.Op == tree.OpLoad && !p.written.has(s) && p.needsNoCheck(s.Region, s.A, s.Imm, 1)
	}
	first, second := p.pointer(start), p.definition(length)
	return isHeader(first) && isHeader(second) && second.IsLength && second.Region == first.Region &&
		second.Imm == first.Imm+1 && p.isSame(first.A, second.A)
}

// permute adds what replaces some loads of one record.
func (p *permuter) permute(b *builder, loads []*tree.Stmt) {
	t, index := p.tableOf(loads[0]), p.definition(loads[0].A).B
	pick := func(b *builder, load *tree.Stmt) tree.Var {
		return b.load(&tree.Stmt{Region: p.copyOf(t, load), A: index, Site: load.Site})
	}
	if t.copied == nil {
		for _, s := range loads {
			b.set(s.Dst, pick(b, s))
		}
		return
	}
	b.loadEitherWay(b.equal(b.load(&tree.Stmt{Region: t.copied}), 0), loads, pick)
}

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

// copyTable adds the loop that copies the words of a table that are read.
func (p *permuter) copyTable(b *builder, t *smallTable) {
	b.site = t.record.Site
	start, length := p.recompute(b, t.record.A), p.recompute(b, t.record.C)
	done, next := &tree.Stmt{Op: tree.OpBlock}, b.Mutable(tree.Int)
	leaveUnless := func(condition tree.Var) {
		b.add(&tree.Stmt{Op: tree.OpIf, A: condition, Negated: true, Body: []*tree.Stmt{{Op: tree.OpLeave, Target: done, Site: b.site}}})
	}
	setCopied := func(to int64) {
		if t.copied != nil {
			b.store(&tree.Stmt{Region: t.copied}, b.Int(to))
		}
	}
	// common returns the value that all lanes have, and gives up if there is none.
	common := func(x tree.Var) tree.Var {
		if !t.varies || !b.IsTemporary(x) {
			return x
		}
		same := b.op(tree.OpCommon, x, 0)
		leaveUnless(b.equal(b.compute(tree.Int, tree.Stmt{Op: tree.OpAny, A: b.op(tree.OpNot, b.compare(tree.OpEqual, x, same), 0)}), 0))
		return same
	}
	setCopied(0)
	b.inside(done, func() {
		length = common(length)
		leaveUnless(b.compare(tree.OpBelow, b.op(tree.OpAdd, length, b.Int(-1)), b.Int(layout.Line)))
		b.set(next, b.Int(0))
		b.inside(&tree.Stmt{Op: tree.OpLoop}, func() {
			i := b.get(next)
			b.when(b.compare(tree.OpEqual, i, length), tree.InLine, func() {
				setCopied(1)
				b.add(&tree.Stmt{Op: tree.OpLeave, Target: done})
			})
			element := b.compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: start, B: i, C: length, Imm: t.record.Imm})
			for _, c := range t.words {
				word := *c.load
				word.A = element
				b.store(&tree.Stmt{Region: c.copy, A: i}, common(b.load(&word)))
			}
			b.set(next, b.op(tree.OpAdd, i, b.Int(1)))
		})
	})
}

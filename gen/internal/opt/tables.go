package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// loadTablesOnce lets a table that a receiver refers to be read by one load for all lanes, where its
// index is uniform. The function tests at its start whether all its lanes have the same table, as
// those of one scenario do, and otherwise loads lane by lane.
func loadTablesOnce(f *tree.Func) {
	f.Analyze()
	t := &tableLoader{invariants: newInvariants(f)}
	for body := range f.Bodies() {
		t.entry, t.starts = &builder{Func: f}, map[int64]tree.Var{}
		rest := rewriteLoads(f, *body, t.readsTable, t.load)
		*body = slices.Concat(t.entry.code, rest)
	}
}

type tableLoader struct {
	*invariants
	entry  *builder
	starts map[int64]tree.Var // the common start of the table that a word of the receiver points to, or 0
}

func (t *tableLoader) readsTable(s *tree.Stmt) bool {
	pointer, _ := t.tableOf(s)
	return pointer != nil
}

// tableOf returns the load of a table's address and the uniform index, if a statement loads from one.
func (t *tableLoader) tableOf(s *tree.Stmt) (pointer *tree.Stmt, index tree.Var) {
	ownCopy := s.Fields != nil && !t.Model
	if s.Op != tree.OpLoad || s.Region.Space != tree.Heap || t.Uniform(s.A) || ownCopy || t.written.has(s) {
		return nil, 0
	}
	start := s.A
	if sum := t.definition(start); sum != nil && sum.Op == tree.OpAdd {
		if start, index = sum.A, sum.B; t.Uniform(start) {
			start, index = index, start
		}
	}
	if pointer = t.pointer(start); pointer == nil || !t.Uniform(index) || pointer.Op != tree.OpLoad || !isFixed(t.Func, pointer) || t.written.has(pointer) {
		return nil, 0
	}
	return pointer, index
}

func (t *tableLoader) start(pointer *tree.Stmt) tree.Var {
	if b := t.entry; t.starts[pointer.Imm] == 0 {
		b.site = pointer.Site
		t.starts[pointer.Imm] = b.op(tree.OpCommon, b.op(tree.OpShr, b.load(pointer), b.Int(3)), 0)
	}
	return t.starts[pointer.Imm]
}

func (t *tableLoader) load(b *builder, loads []*tree.Stmt) {
	pointer, index := t.tableOf(loads[0])
	start := t.start(pointer)
	b.loadEitherWay(b.equal(start, 0), loads, func(b *builder, load *tree.Stmt) tree.Var {
		common := *load
		if common.A = start; index != 0 {
			common.A = b.op(tree.OpAdd, start, index)
		}
		return b.load(&common)
	})
}

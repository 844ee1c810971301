package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// loadTablesOnce replaces a gather with one scalar load, where a uniform index reads a table: memory
// that the receiver points to and that the function never writes. On entry, the generated code tests whether
// all its lanes point to the same table, as the lanes of one scenario do. If they do not, it falls back on
// the gather.
func loadTablesOnce(f *tree.Func) {
	f.Analyze()
	t := &tableLoader{invariants: newInvariants(f)}
	for body := range f.Bodies() {
		t.entry, t.starts = newBuilder(f, nil), map[int64]tree.Var{}
		rest := rewriteLoads(f, *body, t.readsTable, t.load)
		*body = slices.Concat(t.entry.Code, rest)
	}
}

type tableLoader struct {
	*invariants
	entry  *builder           // collects the code for the start of the current body
	starts map[int64]tree.Var // the results of commonStart, by the offset of the pointer in the receiver
}

func (t *tableLoader) readsTable(s *tree.Stmt) bool {
	pointer, _ := t.tableOf(s)
	return pointer != nil
}

// tableOf returns the load of the table's address and the uniform index, if s is a load that this pass
// can replace. Otherwise pointer is nil. index is absent if the offset of s is all in its Imm.
func (t *tableLoader) tableOf(s *tree.Stmt) (pointer *tree.Stmt, index tree.Var) {
	ownCopy := s.Fields != nil && !t.Model // outside a model, a receiver's slice counts as that lane's own
	if s.Op != tree.OpLoad || s.Region.Space != tree.Heap || t.Uniform(s.A) || ownCopy || t.written.mayAlias(s) {
		return nil, 0
	}
	start := s.A
	if sum := t.definition(start); sum != nil && sum.Op == tree.OpAdd {
		start, index = sum.A, sum.B
		if t.Uniform(start) {
			start, index = index, start
		}
	}
	pointer = t.byteAddress(start)
	if pointer == nil || !t.Uniform(index) || pointer.Op != tree.OpLoad || !isFixedReceiverWord(t.Func, pointer) || t.written.mayAlias(pointer) {
		return nil, 0
	}
	return pointer, index
}

// commonStart returns a variable that it computes once, in t.entry. At run time the variable holds the word
// address of the table if pointer loads the same address in all lanes, and 0 otherwise.
func (t *tableLoader) commonStart(pointer *tree.Stmt) tree.Var {
	if b := t.entry; t.starts[pointer.Imm] == 0 {
		b.Site = pointer.Site
		t.starts[pointer.Imm] = b.Op(tree.OpCommon, b.Op(tree.OpShr, b.load(pointer), b.Int(3)), 0)
	}
	return t.starts[pointer.Imm]
}

// load adds the replacement for loads, which all read the same element of a table.
func (t *tableLoader) load(b *builder, loads []*tree.Stmt) {
	pointer, index := t.tableOf(loads[0])
	start := t.commonStart(pointer)
	b.loadOrElse(b.equalConst(start, 0), loads, func(b *builder, load *tree.Stmt) tree.Var {
		common := *load
		common.A = start
		if index != 0 {
			common.A = b.Op(tree.OpAdd, start, index)
		}
		return b.load(&common)
	})
}

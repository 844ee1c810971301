package ir

import "github.com/lockstep/lockstep/internal/kernel/layout"

// A SmallTable is a cache line of words in the frame, from which each lane picks one without a gather. They keep
// their values across a yield, and start with none.
//
// A Partial target permutes only 32-bit elements. It keeps the low halves of all entries first, and
// then the high halves, so that each of the two fits in a vector.
type SmallTable struct{ memory Memory }

// SmallTable sets one aside.
func (b *Builder) SmallTable() SmallTable { return SmallTable{b.Array(layout.Line)} }

// Set stores entry i, which must exist.
func (t SmallTable) Set(i, x Int) {
	if entry := t.memory.At(i); entry.b.Partial {
		entry.b.emit(Instr{Op: OpStoreHalves, Addr: entry.addr, A: x.id})
	} else {
		entry.Set(x)
	}
}

// Permute returns each lane's entry. The index is taken modulo 8, so any is safe.
func (t SmallTable) Permute(index Ints) Ints {
	return Ints{t.memory.b.def(KindInts, Instr{Op: OpPermute, Addr: t.memory.addr, A: index.id})}
}

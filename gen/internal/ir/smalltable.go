package ir

import "github.com/lockstep/lockstep/internal/kernel/layout"

// A SmallTable is a table of eight words in the frame, which each lane can index with a permute
// instead of a gather. The entries start uninitialized, and keep their values across a yield.
//
// AVX2 ([Target.EmulatesOps]) can permute only 32-bit elements. There the table holds the low halves of
// all entries and then the high halves, so that each set of halves fits in one vector.
type SmallTable struct{ memory Memory }

// SmallTable reserves a table in the frame.
func (b *Builder) SmallTable() SmallTable { return SmallTable{b.Array(layout.Line)} }

// Set stores x in entry i, which must be from 0 to 7.
func (t SmallTable) Set(i, x Int) {
	if entry := t.memory.At(i); entry.b.EmulatesOps {
		entry.b.emit(Instr{Op: OpStoreHalves, Addr: entry.addr, A: x.id})
	} else {
		entry.Set(x)
	}
}

// Permute returns entry index in each lane. The index is taken modulo 8, so any value is safe.
func (t SmallTable) Permute(index Ints) Ints {
	return Ints{t.memory.b.def(KindInts, Instr{Op: OpPermute, Addr: t.memory.addr, A: index.id})}
}

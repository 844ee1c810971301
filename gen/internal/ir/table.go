package ir

// TableWords is the number of entries in a Table.
const TableWords = 8

// A Table is a few words in the frame, from which each lane picks one without a gather. They keep
// their values across a yield, and start with none.
//
// A Partial target permutes only 32-bit elements. It keeps the low halves of all entries first, and
// then the high halves, so that each of the two fits in a vector.
type Table struct{ memory Memory }

// Table sets aside a table.
func (b *Builder) Table() Table { return Table{b.Array(TableWords)} }

// Set stores entry i, which must exist.
func (t Table) Set(i, x Int) {
	if entry := t.memory.At(i); entry.b.Partial {
		entry.b.emit(Instr{Op: OpStoreHalves, Addr: entry.addr, A: x.id})
	} else {
		entry.Set(x)
	}
}

// Permute returns each lane's entry. The index is taken modulo TableWords, so any is safe.
func (t Table) Permute(index Ints) Ints {
	return Ints{t.memory.b.def(KindInts, Instr{Op: OpPermute, Addr: t.memory.addr, A: index.id})}
}

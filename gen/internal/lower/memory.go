package lower

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A storage is the memory behind each [tree.Region] of one name: a slice that Go passes in the kernel's
// frame, or memory that is private to the kernel. [tree.Space] describes the layouts, such as Rows.
type storage struct {
	ir.Memory
	words ir.Int        // for Rows: the number of words for each lane
	start ir.Int        // for Rows: the index of word 0 of the current vector's first lane; 0 if all vectors reuse the rows
	table ir.SmallTable // in place of Memory, for a SmallTable region
}

// declareMemory declares the Heap and the storage of each region.
func (l *lowerer) declareMemory() {
	b := l.b
	l.heap, l.storage = b.Slice("Heap", ir.Heap, "nil"), map[string]*storage{}
	for _, r := range l.f.Regions {
		s := &storage{words: b.Int(int64(r.Words)), start: b.Int(0)}
		switch {
		case r.Space == tree.Column && r.Narrow:
			s.Memory = b.Slice(r.Name, ir.Uint32s, "one element for each lane")
		case r.Space == tree.Column:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "one element for each lane")
		case r.Space == tree.SharedSlice:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "read-only data that all lanes share")
		case r.Space == tree.SmallTable:
			s.table = b.SmallTable()
		case r.Space == tree.Flag:
			s.Memory = b.Array(1)
		default:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "rows of sixteen lanes")
		}
		if r.DynamicSize {
			s.words = b.Param(r.Name+"Words", "the number of rows for each group of lanes")
		}
		l.storage[r.Name] = s
	}
}

// locateRows emits, for each storage in rows, the computation of its field start for the current vector.
func (l *lowerer) locateRows() {
	laneInRow := l.lane.And(l.b.Int(layout.Row - 1))
	for _, r := range l.f.Regions {
		if s := l.storage[r.Name]; r.Space == tree.Rows && (r.Words > 0 || r.DynamicSize) {
			s.start = l.lane.Sub(laneInRow).Mul(s.words).Add(laneInRow)
		}
	}
}

// firstRow returns the memory of the rows that s accesses, advanced by the constant offset of s, and the
// index in it of the current vector's first lane.
func (l *lowerer) firstRow(s *tree.Stmt) (ir.Memory, ir.Int) {
	rows := l.storage[s.Region.Name]
	return rows.Plus(int(s.Imm) * layout.Row), rows.start
}

// logRow is the base-2 logarithm of the number of lanes in a row.
var logRow = bits.TrailingZeros(layout.Row)

// A rowKey identifies a uniform index into the storage with a given name: index shifted left by shift.
type rowKey struct {
	storage string
	index   tree.Var
	shift   int
}

// row returns the vector that s accesses, where s has a uniform index into rows. An index of the form (i+c)<<n
// shares its address with i<<n.
func (l *lowerer) row(s *tree.Stmt) ir.Ref {
	memory, start := l.firstRow(s)
	if s.A == 0 {
		return memory.At(start)
	}
	key := rowKey{s.Region.Name, s.A, logRow}
	if index, count, ok := l.withSmallConstant(key.index, tree.OpShl); ok {
		key.index, key.shift = index, key.shift+count
	}
	if index, c, ok := l.withSmallConstant(key.index, tree.OpAdd); ok {
		key.index, memory = index, memory.Plus(c<<key.shift)
	}
	if _, known := l.rowIndexes[key]; !known {
		l.rowIndexes[key] = start.Add(l.value(key.index).scalar.Shl(key.shift))
	}
	return memory.At(l.rowIndexes[key])
}

// withSmallConstant returns the operands of v, if it is the result of op on a temporary and a constant below 8.
func (l *lowerer) withSmallConstant(v tree.Var, op tree.Op) (x tree.Var, c int, ok bool) {
	s := l.definitions[v]
	if s == nil || s.Op != op || !l.f.IsTemporary(s.A) {
		return 0, 0, false
	}
	bits, constant := l.f.Constant(s.B)
	return s.A, int(bits), constant && bits < 8
}

// rowGatherOperands returns the memory and each lane's index for s, which has a varying index into rows.
func (l *lowerer) rowGatherOperands(s *tree.Stmt) (ir.Memory, ir.Ints) {
	memory, start := l.firstRow(s)
	return memory, l.value(s.A).ints.Shl(logRow).Add(start.Splat().Add(l.b.Iota()))
}

// index returns the index of the access s, which is 0 if it is absent.
func (l *lowerer) index(s *tree.Stmt) value {
	if s.A == 0 {
		return value{ints: l.b.Ints(0), scalar: l.b.Int(0)}
	}
	return l.value(s.A)
}

// load emits the Load s. rest holds the statements after s, whose loads may be combined with it.
func (l *lowerer) load(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if l.loadedEarly[s] {
		return
	}
	switch space := s.Region.Space; {
	case space == tree.Column:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].At(l.lane).Only(active).Ints()}
	case space == tree.SharedSlice:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].Gather(l.b.AllLanes(), l.value(s.A).ints.ZeroOutside(active))}
	case space == tree.SmallTable:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].table.Permute(l.value(s.A).ints)}
	case space == tree.Flag:
		l.values[s.Dst] = uniformInt(l.storage[s.Region.Name].First().Int())
	case !l.f.Uniform(s.A):
		l.gather(s, rest, active)
	case space == tree.Rows:
		l.values[s.Dst] = value{ints: l.row(s).Ints()}
	default: // the Heap, at a uniform index
		word := l.heap.At(l.index(s).scalar).Plus(int(s.Imm))
		l.values[s.Dst] = value{scalar: word.Int(), ints: word.SplatFloats().AsInts()}
	}
}

// store emits the Store s for the active lanes, or without a mask to a SmallTable or a Flag. rest holds the
// statements after s. A store to the Heap may be delayed, to be combined with stores in rest.
func (l *lowerer) store(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	switch x, space := l.value(s.B).ints, s.Region.Space; {
	case space == tree.Column:
		l.storage[s.Region.Name].At(l.lane).Only(active).Set(x)
	case space == tree.SmallTable:
		l.storage[s.Region.Name].table.Set(l.value(s.A).scalar, l.value(s.B).scalar)
	case space == tree.Flag:
		l.storage[s.Region.Name].First().Set(l.value(s.B).scalar)
	case s.Size < 8:
		l.heap.ScatterNarrow(active, l.value(s.A).ints, x, s.Size)
	case space == tree.Rows && l.f.Uniform(s.A):
		ir.Merge(l.row(s), active, x)
	default: // including the Heap at a uniform index, where the values may still differ
		l.scatter(s, rest, active)
	}
}

package lower

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// storage is a part of the frame that holds regions.
type storage struct {
	ir.Memory
	words ir.Int        // in each lane of rows
	start ir.Int        // of the vector's first lane in them
	table ir.SmallTable // in place of Memory, for a SmallTable region
}

func (l *lowerer) declareMemory() {
	b := l.b
	l.heap, l.storage = b.Slice("Heap", ir.Heap, "nil"), map[string]*storage{}
	for _, r := range l.f.Regions {
		s := &storage{words: b.Int(int64(r.Words)), start: b.Int(0)}
		switch {
		case r.Space == tree.Column && r.Narrow:
			s.Memory = b.Slice(r.Name, ir.Uint32s, "an element a lane")
		case r.Space == tree.Column:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "an element a lane")
		case r.Space == tree.Common:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "what all lanes index")
		case r.Space == tree.SmallTable:
			s.table = b.SmallTable()
		case r.Space == tree.Flag:
			s.Memory = b.Array(1)
		default:
			s.Memory = b.Slice(r.Name, ir.Uint64s, "rows of sixteen lanes")
		}
		if r.Sized {
			s.words = b.Param(r.Name+"Words", "the rows in a group")
		}
		l.storage[r.Name] = s
	}
}

// findRows works out where the vector's first lane starts in each slice of rows.
func (l *lowerer) findRows() {
	column := l.lane.And(l.b.Int(layout.Row - 1))
	for _, r := range l.f.Regions {
		if s := l.storage[r.Name]; r.Space == tree.Rows && (r.Words > 0 || r.Sized) {
			s.start = l.lane.Sub(column).Mul(s.words).Add(column)
		}
	}
}

// firstRow returns a region of rows, shifted by a statement's offset, and where
// the vector's first lane starts in it.
func (l *lowerer) firstRow(s *tree.Stmt) (ir.Memory, ir.Int) {
	rows := l.storage[s.Region.Name]
	return rows.Plus(int(s.Imm) * layout.Row), rows.start
}

var logRow = bits.TrailingZeros(layout.Row)

// A rowKey names an index into some rows.
type rowKey struct {
	storage string
	index   tree.Var
}

// row returns the place of a statement whose index is the same in all lanes.
func (l *lowerer) row(s *tree.Stmt) ir.Ref {
	memory, start := l.firstRow(s)
	if s.A == 0 {
		return memory.At(start)
	}
	key := rowKey{s.Region.Name, s.A}
	if _, known := l.rows[key]; !known {
		l.rows[key] = start.Add(l.value(s.A).scalar.Shl(logRow))
	}
	return memory.At(l.rows[key])
}

// inRows returns the memory and the indexes of a statement that gathers from rows, or scatters to them.
func (l *lowerer) inRows(s *tree.Stmt) (ir.Memory, ir.Ints) {
	memory, start := l.firstRow(s)
	return memory, l.value(s.A).ints.Shl(logRow).Add(start.Splat().Add(l.b.Iota()))
}

func (l *lowerer) index(s *tree.Stmt) value {
	if s.A == 0 {
		return value{ints: l.b.Ints(0), scalar: l.b.Int(0)}
	}
	return l.value(s.A)
}

func (l *lowerer) load(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if l.moved[s] {
		return
	}
	switch space := s.Region.Space; {
	case space == tree.Column:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].At(l.lane).Only(active).Ints()}
	case space == tree.Common:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].Gather(l.b.AllLanes(), l.value(s.A).ints.Keep(active))}
	case space == tree.SmallTable:
		l.values[s.Dst] = value{ints: l.storage[s.Region.Name].table.Permute(l.value(s.A).ints)}
	case space == tree.Flag:
		l.values[s.Dst] = uniformInt(l.storage[s.Region.Name].First().Int())
	case !l.f.Uniform(s.A):
		l.gather(s, rest, active)
	case space == tree.Rows:
		l.values[s.Dst] = value{ints: l.row(s).Ints()}
	default:
		word := l.heap.At(l.index(s).scalar).Plus(int(s.Imm))
		l.values[s.Dst] = value{scalar: word.Int(), ints: word.SplatFloats().AsInts()}
	}
}

func (l *lowerer) store(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	switch x, space := l.value(s.B).ints, s.Region.Space; {
	case space == tree.Column:
		l.storage[s.Region.Name].At(l.lane).Only(active).Set(x)
	case space == tree.SmallTable:
		l.storage[s.Region.Name].table.Set(l.value(s.A).scalar, l.value(s.B).scalar)
	case space == tree.Flag:
		l.storage[s.Region.Name].First().Set(l.value(s.B).scalar)
	case s.Size < 8:
		l.heap.Poke(active, l.value(s.A).ints, x, s.Size)
	case space == tree.Rows && l.f.Uniform(s.A):
		ir.Merge(l.row(s), active, x)
	default:
		l.scatter(s, rest, active)
	}
}

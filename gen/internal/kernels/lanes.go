package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// Costs of a tile, in nanoseconds, when its data is not in the cache.
const (
	streamingCost = 128
	scatteredCost = 1024
)

func laneKernels() []compile.Kernel {
	floats, ints := ir.Ref.Floats, ir.Ref.Ints
	return []compile.Kernel{
		arithmetic("AddFloats", "+", floats, ir.Floats.Add),
		arithmetic("SubFloats", "-", floats, ir.Floats.Sub),
		arithmetic("MulFloats", "*", floats, ir.Floats.Mul),
		arithmetic("DivFloats", "/", floats, ir.Floats.Div),
		arithmetic("AddInts", "+", ints, ir.Ints.Add),
		arithmetic("SubInts", "-", ints, ir.Ints.Sub),
		arithmetic("MulInts", "*", ints, ir.Ints.Mul),
		comparison("EqualFloats", "==", floats, ir.Floats.Equal),
		comparison("LessFloats", "<", floats, ir.Floats.Less),
		comparison("LessEqualFloats", "<=", floats, ir.Floats.LessEqual),
		comparison("EqualInts", "==", ints, ir.Ints.Equal),
		comparison("LessInts", "<", ints, ir.Ints.Less),
		comparison("LessEqualInts", "<=", ints, ir.Ints.LessEqual),
		{Name: "Blend", Doc: "sets Dst to A in the lanes of Choice and to B in the other active lanes.", Body: blend},
		{Name: "Swap", Doc: "exchanges A and B.", Body: swap},
		{Name: "Gather", Doc: "sets Values to Table[Index].", Body: gather},
		{Name: "Scatter", Doc: "sets Table[Index] to Values.", Body: scatter},
	}
}

func perLane(b *ir.Builder, name string) ir.Memory {
	return b.Slice(name, ir.Uint64s, "a word a lane")
}

// in returns the elements of the vector's active lanes in an unpadded slice.
func (v vector) in(m ir.Memory) ir.Ref { return m.At(v.lane).Only(v.active) }

// eachActiveVector runs body on every vector that has an active lane.
func eachActiveVector(b *ir.Builder, active ir.Memory, cost int, body func(vector)) {
	eachTile(b, active, cost, func(t tile) { t.eachVector(t.active, body) })
}

func arithmetic[T ir.Vector](name, symbol string, load func(ir.Ref) T, op func(T, T) T) compile.Kernel {
	return compile.Kernel{Name: name, Doc: "sets Dst to A " + symbol + " B.", Body: func(b *ir.Builder) {
		active, dst, x, y := activeMask(b), perLane(b, "Dst"), perLane(b, "A"), perLane(b, "B")
		eachActiveVector(b, active, streamingCost, func(v vector) {
			b.Block("compute")
			v.in(dst).Set(op(load(v.in(x)), load(v.in(y))))
		})
	}}
}

func comparison[T ir.Vector](name, symbol string, load func(ir.Ref) T, op func(T, T) ir.Mask) compile.Kernel {
	return compile.Kernel{Name: name, Doc: "sets Dst to the active lanes where A " + symbol + " B.", Body: func(b *ir.Builder) {
		active, dst := activeMask(b), b.Slice("Dst", ir.Uint64s, "a mask; may be Active")
		x, y := perLane(b, "A"), perLane(b, "B")
		eachTile(b, active, streamingCost, func(t tile) {
			dst.At(t.word).Set(t.collect(t.active, func(v vector) ir.Mask {
				b.Block("compare")
				return v.active.And(op(load(v.in(x)), load(v.in(y))))
			}))
		})
	}}
}

func blend(b *ir.Builder) {
	active, choice := activeMask(b), b.Slice("Choice", ir.Uint64s, "a mask")
	dst, x, y := perLane(b, "Dst"), perLane(b, "A"), perLane(b, "B")
	eachTile(b, active, streamingCost, func(t tile) {
		chosen := choice.At(t.word).Int()
		t.eachVector(t.active, func(v vector) {
			b.Block("blend")
			v.in(dst).Set(ir.Select(chosen.ShrBy(v.offset).Mask(), v.in(x).Ints(), v.in(y).Ints()))
		})
	})
}

func swap(b *ir.Builder) {
	active, x, y := activeMask(b), perLane(b, "A"), perLane(b, "B")
	eachActiveVector(b, active, streamingCost, func(v vector) {
		b.Block("swap")
		fromX, fromY := v.in(x).Ints(), v.in(y).Ints()
		v.in(x).Set(fromY)
		v.in(y).Set(fromX)
	})
}

func gather(b *ir.Builder) {
	indexed(b, func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref) {
		b.Block("gather")
		values.Set(table.Gather(active, index))
	})
}

func scatter(b *ir.Builder) {
	indexed(b, func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref) {
		b.Block("scatter")
		table.Scatter(active, index, values.Ints())
	})
}

// indexed checks every active lane's index before it lets move touch the table.
func indexed(b *ir.Builder, move func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref)) {
	active, values, index := activeMask(b), perLane(b, "Values"), perLane(b, "Index")
	table := b.Slice("Table", ir.Uint64s, "of any length")
	lane := b.Result("Lane", "the first lane that is OutOfRange")

	size := table.Len().Splat()
	checked := func(v vector) ir.Ints {
		b.Block("check the index")
		i := v.in(index).Ints()
		inside := i.Less(size).AndNot(i.Less(b.Ints(0)))
		report(b, lane, v, v.active.AndNot(inside), func() { b.Exit(exit.OutOfRange) })
		return i
	}
	eachActiveVector(b, active, streamingCost, func(v vector) { checked(v) })
	// The second check keeps memory safe even from a caller with a data race.
	eachActiveVector(b, active, scatteredCost, func(v vector) { move(table, v.active, checked(v), v.in(values)) })
}

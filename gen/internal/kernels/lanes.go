package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// Estimates for [ir.Builder.Poll] of the time that a tile of 64 lanes takes, in nanoseconds, when
// its data is not in the cache.
const (
	streamingCost = 128  // with sequential accesses
	scatteredCost = 1024 // with random accesses
)

// laneKernels returns the kernels behind package lanes.
func laneKernels() []codegen.Kernel {
	floats, ints := ir.Ref.Floats, ir.Ref.Ints
	return []codegen.Kernel{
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

func declareLaneSlice(b *ir.Builder, name string) ir.Memory {
	return b.Slice(name, ir.Uint64s, "a word for each lane")
}

// elements returns the elements of the vector's active lanes in m, which need not be padded.
func (v vector) elements(m ir.Memory) ir.Ref { return m.At(v.lane).Only(v.active) }

// eachActiveVector runs body on every vector that has an active lane.
func eachActiveVector(b *ir.Builder, active ir.Memory, cost int, body func(vector)) {
	eachTile(b, active, cost, func(t tile) { t.eachVector(t.active, body) })
}

// arithmetic returns the kernel for an elementwise operation. symbol is the operator, for the
// kernel's documentation, and load reads an operand as the type that op takes.
func arithmetic[T ir.Vector](name, symbol string, load func(ir.Ref) T, op func(T, T) T) codegen.Kernel {
	return codegen.Kernel{Name: name, Doc: "sets Dst to A " + symbol + " B.", Body: func(b *ir.Builder) {
		active, dst, x, y := declareActive(b), declareLaneSlice(b, "Dst"), declareLaneSlice(b, "A"), declareLaneSlice(b, "B")
		eachActiveVector(b, active, streamingCost, func(v vector) {
			b.Block("compute")
			v.elements(dst).Set(op(load(v.elements(x)), load(v.elements(y))))
		})
	}}
}

// comparison is like arithmetic, for an operation whose result is a mask.
func comparison[T ir.Vector](name, symbol string, load func(ir.Ref) T, op func(T, T) ir.Mask) codegen.Kernel {
	return codegen.Kernel{Name: name, Doc: "sets Dst to the active lanes where A " + symbol + " B.", Body: func(b *ir.Builder) {
		active, dst := declareActive(b), b.Slice("Dst", ir.Uint64s, "a mask; may be the same slice as Active")
		x, y := declareLaneSlice(b, "A"), declareLaneSlice(b, "B")
		eachTile(b, active, streamingCost, func(t tile) {
			dst.At(t.index).Set(t.collect(t.active, func(v vector) ir.Mask {
				b.Block("compare")
				return v.active.And(op(load(v.elements(x)), load(v.elements(y))))
			}))
		})
	}}
}

func blend(b *ir.Builder) {
	active, choice := declareActive(b), b.Slice("Choice", ir.Uint64s, "a mask")
	dst, x, y := declareLaneSlice(b, "Dst"), declareLaneSlice(b, "A"), declareLaneSlice(b, "B")
	eachTile(b, active, streamingCost, func(t tile) {
		chosen := choice.At(t.index).Int()
		t.eachVector(t.active, func(v vector) {
			b.Block("blend")
			v.elements(dst).Set(ir.Select(chosen.ShrBy(v.offset).Mask(), v.elements(x).Ints(), v.elements(y).Ints()))
		})
	})
}

func swap(b *ir.Builder) {
	active, x, y := declareActive(b), declareLaneSlice(b, "A"), declareLaneSlice(b, "B")
	eachActiveVector(b, active, streamingCost, func(v vector) {
		b.Block("swap")
		fromX, fromY := v.elements(x).Ints(), v.elements(y).Ints()
		v.elements(x).Set(fromY)
		v.elements(y).Set(fromX)
	})
}

func gather(b *ir.Builder) {
	checkedAccess(b, func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref) {
		b.Block("gather")
		values.Set(table.Gather(active, index))
	})
}

func scatter(b *ir.Builder) {
	checkedAccess(b, func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref) {
		b.Block("scatter")
		table.Scatter(active, index, values.Ints())
	})
}

// checkedAccess emits a gather or scatter kernel. It checks every active lane's index before move
// touches the table.
func checkedAccess(b *ir.Builder, move func(table ir.Memory, active ir.Mask, index ir.Ints, values ir.Ref)) {
	active, values, index := declareActive(b), declareLaneSlice(b, "Values"), declareLaneSlice(b, "Index")
	table := b.Slice("Table", ir.Uint64s, "of any length")
	lane := b.Result("Lane", "after the exit OutOfRange, the first lane whose index is out of range")

	size := table.Len().Splat()
	checked := func(v vector) ir.Ints {
		b.Block("check the index")
		i := v.elements(index).Ints()
		inside := i.Less(size).AndNot(i.Less(b.Ints(0)))
		reportFirstLane(b, lane, v, v.active.AndNot(inside), func() { b.Exit(exit.OutOfRange) })
		return i
	}
	eachActiveVector(b, active, streamingCost, func(v vector) { checked(v) }) // only for the exit
	// The indexes are checked again as they are used, which keeps memory safe even from a caller
	// with a data race.
	eachActiveVector(b, active, scatteredCost, func(v vector) { move(table, v.active, checked(v), v.elements(values)) })
}

package codegen_test

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// This file makes the record accesses (see ir.Memory.GatherWords) of the random programs that
// program_test.go describes.

// The table can also be viewed as an array of records, which a program reaches through the Heap.
const (
	recordWords = 16
	records     = tableSize / recordWords
)

// offsets returns the ascending offsets of a random subset of a record's words.
func (g generator) offsets() []int {
	offsets, density := []int{g.IntN(recordWords)}, g.Float64()*1.2
	for offset := offsets[0] + 1; offset < recordWords; offset++ {
		if g.Float64() < density {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// recordStep loads words of a record, runs some steps, and stores others.
func (g generator) recordStep(depth int) step {
	d, x, y, z := g.operands()
	active, has := g.mask()
	loaded, stored, between := g.offsets(), g.offsets(), g.randomSequence(g.IntN(3), depth)
	shift := []int{0, 0, 100, 1000, -5}[g.IntN(5)] // as if the records were an array within a struct
	return step{func(k *kernel) {
		b, mask := k.b, ir.Var(active(k))
		record := k.ints[x].And(b.Ints(records - 1)).Mul(b.Ints(recordWords)).Add(k.table).Sub(b.Ints(int64(shift)))
		index := ir.Select(mask, record, k.ints[x]) // an inactive lane keeps its out-of-range index
		sum := k.ints[z]
		for _, word := range k.heap.Plus(shift).GatherWords(mask, index, loaded) {
			sum = sum.Rotl(1).Add(word)
		}
		ir.Set(k.ints[d], ir.Select(mask, sum, k.ints[z]))
		between.build(k)
		var values []ir.Ints
		for _, offset := range stored {
			values = append(values, k.ints[(y+offset)%g.varCount])
		}
		k.heap.Plus(shift).ScatterWords(mask, index, stored, values)
	}, func(m *reference) {
		records := make([][]uint64, m.width) // nil for an inactive lane
		sums := slices.Clone(m.ints(z))
		for lane := range records {
			if has(m, lane) {
				records[lane] = m.Words[m.ints(x)[lane]*recordWords%tableSize:]
				for _, offset := range loaded {
					sums[lane] = sums[lane]<<1 + sums[lane]>>63 + records[lane][offset]
				}
			}
		}
		copy(m.ints(d), sums)
		between.run(m)
		for lane, record := range records {
			for _, offset := range stored {
				if record != nil && !m.exited {
					record[offset] = m.ints((y + offset) % g.varCount)[lane]
				}
			}
		}
	}}
}

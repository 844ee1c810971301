package compile_test

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// The table is also some records, which a program reaches through the Heap.
const (
	recordWords = 16
	records     = tableSize / recordWords
)

// offsets returns some of a record's words, from few to all.
func (a author) offsets() []int {
	offsets, density := []int{a.IntN(recordWords)}, a.Float64()*1.2
	for offset := offsets[0] + 1; offset < recordWords; offset++ {
		if a.Float64() < density {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// recordStep loads words of a record, runs some steps, and stores others.
func (a author) recordStep(depth int) step {
	d, x, y, z := a.operands()
	active, has := a.mask()
	loaded, stored, between := a.offsets(), a.offsets(), a.block(a.IntN(3), depth)
	skew := []int{0, 0, 100, 1000, -5}[a.IntN(5)] // as where the records are an array within a struct
	return step{func(k *kernel) {
		b, mask := k.b, ir.Var(active(k))
		record := k.ints[x].And(b.Ints(records - 1)).Mul(b.Ints(recordWords)).Add(k.table).Sub(b.Ints(int64(skew)))
		index := ir.Select(mask, record, k.ints[x]) // an inactive lane keeps its wild index
		sum := k.ints[z]
		for _, word := range k.heap.Plus(skew).GatherWords(mask, index, loaded) {
			sum = sum.Rotl(1).Add(word)
		}
		ir.Set(k.ints[d], ir.Select(mask, sum, k.ints[z]))
		between.build(k)
		var values []ir.Ints
		for _, offset := range stored {
			values = append(values, k.ints[(y+offset)%a.used])
		}
		k.heap.Plus(skew).ScatterWords(mask, index, stored, values)
	}, func(m *model) {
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
				if record != nil && !m.left {
					record[offset] = m.ints((y + offset) % a.used)[lane]
				}
			}
		}
	}}
}

package random

import (
	"encoding/binary"
	"math"
	"slices"
)

// AppendBinary appends bytes that tell d from every other distribution, for a digest.
// They are the same on every machine and in every release. It fails if d has an error.
func (d Distribution) AppendBinary(b []byte) ([]byte, error) {
	if err := d.Err(); err != nil {
		return b, err
	}
	numbers := append(d.given[:], float64(d.moreDraws))
	if d.table != nil {
		numbers = slices.Concat(d.table.values, d.table.atLeast)
	}
	b = append(append(b, signatures[d.kind].name...), 0)
	b = binary.AppendUvarint(b, uint64(len(numbers)))
	for _, x := range numbers {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b, nil
}

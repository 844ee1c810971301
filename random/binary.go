package random

import (
	"encoding/binary"
	"math"
	"slices"
)

// AppendBinary appends to b an encoding that distinguishes d from every other distribution, for use in a
// digest. The encoding is the same on every machine and in every release. It fails if d has an error.
func (d Distribution) AppendBinary(b []byte) ([]byte, error) {
	if err := d.Err(); err != nil {
		return b, err
	}
	numbers := append(d.params[:], float64(d.extraDraws)) // params lacks Erlang's k, which is extraDraws+1
	if d.table != nil {
		numbers = slices.Concat(d.table.values, d.table.cumulative)
	}
	b = append(append(b, constructors[d.kind].name...), 0)
	b = binary.AppendUvarint(b, uint64(len(numbers)))
	for _, x := range numbers {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b, nil
}

package resultfile

import (
	"encoding/binary"
	"math"
)

func appendNumber[T ~int | ~int64 | ~uint64](b []byte, n T) []byte {
	return binary.AppendUvarint(b, uint64(n))
}

func appendFloats(b []byte, xs ...float64) []byte {
	for _, x := range xs {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

func appendFlag(b []byte, set bool) []byte {
	if set {
		return append(b, 1)
	}
	return append(b, 0)
}

func appendText(b []byte, text string) []byte { return append(appendNumber(b, len(text)), text...) }

// A decoder reads the fields of a block's body, one after another. Once a field is invalid, all later ones
// read as zero, so the caller need check only at the end.
type decoder struct {
	rest    []byte // the bytes that have not been read
	invalid bool
}

// require marks the body as invalid unless holds is true. It returns holds.
func (d *decoder) require(holds bool) bool {
	if !holds {
		d.rest, d.invalid = nil, true
	}
	return holds
}

// number reads an unsigned varint, which must not exceed maxValue.
func (d *decoder) number(maxValue uint64) uint64 {
	n, size := binary.Uvarint(d.rest)
	if !d.require(size > 0 && n <= maxValue) {
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

// length reads the number of items in a list. Each item takes at least a byte, so the number cannot exceed the
// bytes that are left. That bounds the memory that a damaged body can ask for.
func (d *decoder) length() int {
	if n := d.number(maxBodySize); d.require(n <= uint64(len(d.rest))) {
		return int(n)
	}
	return 0
}

func (d *decoder) float() float64 {
	if !d.require(len(d.rest) >= 8) {
		return 0
	}
	bits := binary.LittleEndian.Uint64(d.rest)
	d.rest = d.rest[8:]
	return math.Float64frombits(bits)
}

// floats reads n floats, and appends them to the slice to.
func (d *decoder) floats(to []float64, n int) []float64 {
	for range n {
		to = append(to, d.float())
	}
	return to
}

func (d *decoder) flag() bool { return d.number(1) == 1 }

func (d *decoder) text() string {
	n := d.length()
	text := string(d.rest[:n])
	d.rest = d.rest[n:]
	return text
}

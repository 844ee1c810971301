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

// fields are what is left of a block's body. Once one is wrong, the rest read as zero.
type fields struct {
	rest  []byte
	wrong bool
}

func (f *fields) require(holds bool) bool {
	if !holds {
		f.rest, f.wrong = nil, true
	}
	return holds
}

func (f *fields) number(most uint64) uint64 {
	n, size := binary.Uvarint(f.rest)
	if !f.require(size > 0 && n <= most) {
		return 0
	}
	f.rest = f.rest[size:]
	return n
}

// length reads a number of items. Each takes a byte or more, which bounds the memory
// that a body can ask for.
func (f *fields) length() int {
	if n := f.number(mostBody); f.require(n <= uint64(len(f.rest))) {
		return int(n)
	}
	return 0
}

func (f *fields) float() float64 {
	if !f.require(len(f.rest) >= 8) {
		return 0
	}
	bits := binary.LittleEndian.Uint64(f.rest)
	f.rest = f.rest[8:]
	return math.Float64frombits(bits)
}

// floats appends n of them to a slice.
func (f *fields) floats(to []float64, n int) []float64 {
	for range n {
		to = append(to, f.float())
	}
	return to
}

func (f *fields) flag() bool { return f.number(1) == 1 }

func (f *fields) text() string {
	n := f.length()
	text := string(f.rest[:n])
	f.rest = f.rest[n:]
	return text
}

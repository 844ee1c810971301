// Package rows stores a Go value for each lane in the layout that vector kernels use.
//
// Lanes come in groups of [layout.Row]. Within a group, the lanes' copies of one word of the
// value lie side by side and form a row, so one vector load fetches that word for many lanes.
// The groups follow one another.
package rows

import (
	"encoding/binary"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// Rows holds the same number of words for each lane. Generated code reads its fields.
type Rows struct {
	Data  []uint64
	Words int64 // in each lane
}

// New returns zeroed rows with the given number of words for each of width lanes.
func New(width, words int) Rows {
	return Rows{Data: mem.Words(layout.Pad(width, layout.Row) * words), Words: int64(words)}
}

// Reserve gives each of width lanes room for at least the given number of bytes, and keeps the contents.
func (r *Rows) Reserve(width, bytes int) {
	before, words := int(r.Words), (bytes+7)/8
	if words <= before {
		return
	}
	words = max(words, before+before/4)
	grown := New(width, words)
	for group := range layout.Pad(width, layout.Row) / layout.Row {
		bulk.Copy(grown.Data[group*words*layout.Row:], r.Data[group*before*layout.Row:][:before*layout.Row])
	}
	*r = grown
}

// Lane returns a view of one lane's words. The rows must have at least one word for each lane.
func (r *Rows) Lane(lane int) Lane {
	return r.Data[lane/layout.Row*int(r.Words)*layout.Row+lane%layout.Row:]
}

// A Lane is a view of one lane in some [Rows]. The lane's word i is element i*[layout.Row].
type Lane []uint64

// Skip returns the view without the lane's first n words.
func (l Lane) Skip(n int) Lane { return l[n*layout.Row:] }

// Store copies the listed words of a value into the rows.
func (l Lane) Store(value []uint64, words []int32) {
	for _, i := range words {
		l[int(i)*layout.Row] = value[i]
	}
}

// Load copies the listed words from the rows into a value. None of them may be a pointer,
// because the garbage collector would miss the write.
func (l Lane) Load(value []uint64, words []int32) {
	for _, i := range words {
		value[i] = l[int(i)*layout.Row]
	}
}

// StoreBytes copies a whole value into the rows. The value need not be aligned, or fill its last word.
func (l Lane) StoreBytes(value []byte) {
	for i := 0; i < len(value); i += 8 {
		var word [8]byte
		copy(word[:], value[i:])
		l[i/8*layout.Row] = binary.LittleEndian.Uint64(word[:])
	}
}

// LoadBytes is the reverse of StoreBytes. The value may contain pointers: see [Lane.LoadWord].
func (l Lane) LoadBytes(value []byte) {
	for i := range (len(value) + 7) / 8 {
		l.LoadWord(value, i)
	}
}

// LoadWord copies word i from the rows into a value, but only if it differs. Kernels never
// change a pointer, so this never writes one behind the garbage collector's back.
func (l Lane) LoadWord(value []byte, i int) {
	var word [8]byte
	binary.LittleEndian.PutUint64(word[:], l[i*layout.Row])
	if old := value[8*i : min(8*i+8, len(value))]; string(old) != string(word[:len(old)]) {
		copy(old, word[:])
	}
}

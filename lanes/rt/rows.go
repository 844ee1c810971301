package rt

import (
	"encoding/binary"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// Rows holds some bytes for each lane. It has groups of sixteen lanes one after
// another, and in a group the sixteen copies of each word side by side.
type Rows struct {
	Data  []uint64
	Words int64 // in each lane
}

// fit gives each of so many lanes room for a number of bytes.
func (r *Rows) fit(lanes, bytes int) {
	before, words := int(r.Words), (bytes+7)/8
	if words <= before {
		return
	}
	words = max(words, before+before/4)
	groups := layout.Pad(lanes, layout.Row) / layout.Row
	data := mem.Words(groups * words * layout.Row)
	for g := range groups {
		bulk.Copy(data[g*words*layout.Row:], r.Data[g*before*layout.Row:][:before*layout.Row])
	}
	r.Data, r.Words = data, int64(words)
}

func (r *Rows) word(lane, i int) *uint64 {
	return &r.Data[(lane/layout.Row*int(r.Words)+i)*layout.Row+lane%layout.Row]
}

// put copies bytes into a lane.
func (r *Rows) put(lane int, bytes []byte) {
	for i := 0; i < len(bytes); i += 8 {
		var word [8]byte
		copy(word[:], bytes[i:])
		*r.word(lane, i/8) = binary.LittleEndian.Uint64(word[:])
	}
}

// get copies them out. It writes only the words that differ, and so never a
// pointer, which kernels do not change and the collector must see written.
func (r *Rows) get(lane int, bytes []byte) {
	for i := range (len(bytes) + 7) / 8 {
		r.getWord(lane, i, bytes)
	}
}

func (r *Rows) getWord(lane, i int, bytes []byte) {
	var word [8]byte
	binary.LittleEndian.PutUint64(word[:], *r.word(lane, i))
	if old := bytes[8*i : min(8*i+8, len(bytes))]; string(old) != string(word[:len(old)]) {
		copy(old, word[:])
	}
}

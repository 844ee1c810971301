package orderedlist

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
)

// rows is the storage of a [List]. The lanes are split into groups of eight, and each group's rows
// are contiguous: the times of one rank, then their ids, then the next rank.
//
// The kernels do not test a lane's length. An insertion slides a gap along the lane to the new
// event's place, and sentinels stop it. layout.ListStep guard rows of -Inf before rank 0 stop a gap
// that slides toward the earlier events. NaN in every unused slot, and in the guard rows after the
// last rank, stops a gap that slides toward the later ones.
type rows struct {
	words   []uint64
	columns int // lanes in a row
	stride  int // words in a group
}

// The bits of the sentinel times.
var (
	frontGuard = math.Float64bits(math.Inf(-1))
	unused     = math.Float64bits(math.NaN())
)

// chooseISA returns the widest ISA, up to isa, whose vectors are no longer than a row.
func (r *rows) chooseISA(isa cpufeat.ISA) cpufeat.ISA {
	switch {
	case r.columns == layout.Line, r.columns >= 2 && isa == cpufeat.NEON:
		return isa
	case r.columns == 4:
		return min(isa, cpufeat.AVX2)
	}
	return cpufeat.Go
}

// pitch returns the number of words from one rank to the next.
func (r *rows) pitch() int { return 2 * r.columns }

// index returns the index in r.words of a lane's time of the given rank.
func (r *rows) index(lane, rank int) int {
	return lane/layout.Line*r.stride + (layout.ListStep+rank)*r.pitch() + lane%layout.Line
}

// grown returns a copy of r with room for capacity ranks. r may be the zero value.
func (r *rows) grown(width, capacity int) (rows, error) {
	// A narrow queue gets shorter rows, of a power of two of lanes. Otherwise the unused columns
	// would take most of the memory.
	g := rows{columns: min(1<<bits.Len(uint(width-1)), layout.Line)}
	// An odd number of rows spreads the groups' first rows over the cache's sets.
	g.stride = ((capacity + 2*layout.ListStep) | 1) * g.pitch()
	groups := layout.Pad(width, layout.Line) / layout.Line
	var err error
	if g.words, err = queue.Allocate(r.words, 0, groups, g.stride); err != nil {
		return rows{}, err
	}
	for i := range groups {
		group := g.words[i*g.stride:][:g.stride]
		for at := bulk.Copy(group, r.words[i*r.stride:][:r.stride]); at < len(group); at += g.pitch() {
			fill := unused
			if at < g.index(0, 0) {
				fill = frontGuard
			}
			for column := range g.columns {
				group[at+column] = fill
			}
		}
	}
	return g, nil
}

// clearSlots marks ranks 0 to used-1 of a lane as unused.
func (r *rows) clearSlots(lane, used int) {
	for rank := range used {
		r.words[r.index(lane, rank)] = unused
	}
}

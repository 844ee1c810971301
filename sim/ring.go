package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A ring holds the values whose indexes are at least from and less than to. The
// number of its items is 0 or a power of two, and the others hold what was last there, or zero.
type ring[T any] struct {
	items    []T // first, where a lane finds them to keep for its next replication
	from, to int
}

const leastRing = 16

func (ring[T]) isRing() {}

func (r *ring[T]) len() int { return r.to - r.from }

func (r *ring[T]) at(i int) *T { return &r.items[i&(len(r.items)-1)] }

func (r *ring[T]) clear() { r.from, r.to = 0, 0 }

func (r *ring[T]) push(x T, l limit) {
	if intrinsic.Seldom(r.len() == len(r.items)) {
		if most := l.length(); r.len() >= most {
			if l == 0 {
				panic(fmt.Sprintf("sim: a line that the model has made is past %d; keep it in a field that is there before the run, where Options.Limit reaches it", most))
			}
			panic(fmt.Sprintf("sim: a line is past its limit of %d; see whether it grows without bound, or raise Options.Limit", most))
		}
		r.double()
	}
	*r.at(r.to) = x
	r.to++
}

func (r *ring[T]) double() {
	half := len(r.items)
	intrinsic.Grow(&r.items, max(2*half, leastRing))
	for i := r.from; i != r.to; i++ {
		if i&half != 0 { // the new half is zero
			*r.at(i), r.items[i&(half-1)] = r.items[i&(half-1)], *r.at(i)
		}
	}
}

// A limit is Options.Limit. It is 0 in a line that Run did not find in the model.
type limit int

const defaultLimit = 1 << 20

func (l limit) length() int {
	if l == 0 {
		return defaultLimit
	}
	return int(l)
}

// perInstant bounds what may happen while the clock stands still.
func (l limit) perInstant() int { return 4 * int(l) }

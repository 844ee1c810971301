package random

import (
	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// A candidate is one proposal of a rejection method. Its value is accepted at once if it is inSqueeze, the
// region that a cheap test shows to be accepted. Otherwise it is accepted only if its level, a uniform height
// under the hat function, is below the value of the [power] that was returned with it.
type candidate struct {
	value, level float64
	inSqueeze    bool
}

// alwaysRejected is the level of a candidate that must be rejected. It is above the value of power{}, which is
// 1.
const alwaysRejected = 2

// A splitMix is the SplitMix64 generator. Seeded with a variate's one uniform, it supplies as many more as
// rejection needs, so the variate still takes only one draw from its stream.
type splitMix uint64

func (m *splitMix) uniform() float64 {
	*m += streamkey.Gamma
	return uniformOf(streamkey.Mix(uint64(*m)))
}

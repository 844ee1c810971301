package random

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// fillWidth is the number of variates that Fill draws at once for narrow Streams, which have at most
// layout.FewLanes lanes. It is a multiple of each such width, and of every vector's width.
const fillWidth = 48

// Fill calls [Streams.Draw] repeatedly with all lanes active, so that out[i] is a variate of lane i%width. It
// panics unless the length of out is a multiple of the width. With up to three lanes it is faster than Draw,
// because successive variates of a lane then share a vector.
func (s *Streams) Fill(d Distribution, out []float64) {
	if len(out)%s.width != 0 {
		panic(fmt.Sprintf("Fill: out has length %d; it must be a multiple of the width, %d", len(out), s.width))
	}
	if d.kind == invalidKind {
		d.panicInvalid()
	}
	for ; s.fillLanes != nil && len(out) >= fillWidth; out = out[fillWidth:] {
		s.loadFillLanes(1 + d.extraDraws)
		s.fillLanes.Draw(s.fillLanes.all, d, out[:fillWidth])
	}
	for ; len(out) > 0; out = out[s.width:] {
		s.Draw(s.all, d, out[:s.width])
	}
}

// loadFillLanes prepares s.fillLanes to draw the next fillWidth variates, each of which takes the given number
// of draws. Lane i of fillLanes gets the state just before variate i, and the streams of s move past them all.
func (s *Streams) loadFillLanes(draws int) {
	w := (*[layout.GeneratorTile]uint64)(s.fillLanes.words)
	for lane, stream := range s.narrow {
		for i := lane; i < fillWidth; i += s.width {
			w[i], w[layout.Tile+i], w[2*layout.Tile+i], w[3*layout.Tile+i] = stream.s0, stream.s1, stream.s2, stream.s3
			for range draws {
				stream.Uint64()
			}
		}
		s.narrow[lane] = stream
	}
}

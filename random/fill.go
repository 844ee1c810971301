package random

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// spreadWidth is a multiple of every width up to layout.FewLanes, and of the kernels' vectors.
const spreadWidth = 48

// Fill is [Streams.Draw] in all lanes, again and again: out gets one row of variates
// after another. It panics unless its length is a multiple of the width. With up to
// three lanes it is the faster way, as their successive draws then share vectors.
func (s *Streams) Fill(d Distribution, out []float64) {
	if len(out)%s.width != 0 {
		panic(fmt.Sprintf("Fill: out has length %d; it must be a multiple of the width, %d", len(out), s.width))
	}
	if d.kind == badKind {
		d.refuse()
	}
	for ; s.spread != nil && len(out) >= spreadWidth; out = out[spreadWidth:] {
		s.spreadOut(1 + d.moreDraws)
		s.spread.Draw(s.spread.all, d, out[:spreadWidth])
	}
	for ; len(out) > 0; out = out[s.width:] {
		s.Draw(s.all, d, out[:s.width])
	}
}

// spreadOut gives each lane of the spread the state before one of the next variates, which
// take so many draws each, and moves the streams past them.
func (s *Streams) spreadOut(draws int) {
	w := (*[layout.GeneratorTile]uint64)(s.spread.words)
	for lane, stream := range s.few {
		for i := lane; i < spreadWidth; i += s.width {
			w[i], w[layout.Tile+i], w[2*layout.Tile+i], w[3*layout.Tile+i] = stream.s0, stream.s1, stream.s2, stream.s3
			for range draws {
				stream.Uint64()
			}
		}
		s.few[lane] = stream
	}
}

package variates

import (
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A counter is a Generator that numbers its draws, starting from the first word of the stream.
type counter struct {
	factors        int  // uniforms for each raw number
	alone, inGroup *int // blocks that it has drawn
}

func (c counter) next(word *uint64) float64 {
	*word += uint64(c.factors)
	return float64(*word)
}

func (c counter) Draw(s *Stream, out []float64) {
	*c.alone++
	for i := range out {
		out[i] = c.next(&s[0])
	}
}

func (c counter) DrawGroup(g *Group) {
	for lane := range g.Blocks {
		*c.inGroup++
		for i := range g.Blocks[lane] {
			g.Blocks[lane][i] = c.next(&g.Streams[0][lane])
		}
	}
}

func (c counter) Factors() int                { return c.factors }
func (c counter) Skip(s *Stream, count int)   { s[0] += uint64(count * c.factors) }
func (counter) Transform([]float64, *Scratch) {}

// Each replication has the same streams as the last, with other factors, and some buffers are
// still in a queue or have a prefetched block when it starts.
func TestPrefetchedBlocksServeOnlyTheDrawsThatTheyWereMadeFor(t *testing.T) {
	var alone, inGroup int
	NewGenerator = func(r Recipe, _ layout.ISA) Generator { return counter{int(r[0]), &alone, &inGroup} }
	var batch Batch
	sets := make([]Set, groupSize+3)
	for _, factors := range []uint64{1, 1, 2, 1, 3, 3} {
		alone, inGroup = 0, 0
		cursors, drawn := make([]int64, len(sets)), make([]uint64, len(sets))
		for round := range 60 {
			for lane := range sets {
				if lane == 0 && round%5 != 0 {
					continue
				}
				set := &sets[lane]
				set.ISA = layout.PureGo + 1 // any ISA with vectors
				// A stream's last word is its cursor, and 0 opens a buffer.
				cursors[lane] = batch.Refill(set, &Request{Stream{StreamWords - 1: uint64(cursors[lane])}, Recipe{factors}})
				batch.Flush()
				for _, got := range set.buffers[0].block() {
					if drawn[lane] += factors; got != float64(drawn[lane]) {
						t.Fatalf("with %d factors, lane %d has the number of draw %v in place of %d", factors, lane, got, drawn[lane])
					}
				}
			}
		}
		if inGroup < 2*alone {
			t.Errorf("with %d factors, %d blocks are drawn in groups and %d alone; want most in groups", factors, inGroup, alone)
		}
		for lane := range sets {
			sets[lane].Close()
		}
	}
}

// Scenarios share their streams, so a buffer returns to the state of a prefetched block that it has already used.
func TestAPrefetchedBlockIsUsedOnce(t *testing.T) {
	NewGenerator = func(Recipe, layout.ISA) Generator { return counter{1, new(int), new(int)} }
	var batch Batch
	set := Set{ISA: layout.PureGo + 1}
	for replication := range 60 {
		var cursor int64
		var drawn float64
		for range 1 + replication%7 {
			cursor = batch.Refill(&set, &Request{Stream: Stream{StreamWords - 1: uint64(cursor)}})
			batch.Flush()
			for _, got := range set.buffers[0].block() {
				if drawn++; got != drawn {
					t.Fatalf("replication %d has the number of draw %v in place of %v", replication, got, drawn)
				}
			}
		}
		set.Close()
	}
}

package ir

// LineWords is the number of words that [Memory.GatherLine] loads for each lane.
const LineWords = 8

// A Shuffle is a choice of words from two vectors of eight.
type Shuffle int64

// The shuffles.
const (
	EvenWords Shuffle = iota // a0 b0 a2 b2 a4 b4 a6 b6
	OddWords                 // a1 b1 a3 b3 a5 b5 a7 b7
	EvenPairs                // a0 a1 a4 a5 b0 b1 b4 b5
	OddPairs                 // a2 a3 a6 a7 b2 b3 b6 b7
)

// GathersLines reports whether the target has [Memory.GatherLine].
func (b *Builder) GathersLines() bool { return b.f.Target.Width == LineWords }

// GatherLine returns the words from m[index] on, in the active lanes, where m is the Heap. It
// takes one load a lane and a transposition, where pairs would take four loads a lane.
func (m Memory) GatherLine(active Mask, index Ints) (words [LineWords]Ints) {
	if m.addr.Field.Type != Heap || !m.b.GathersLines() {
		panic("ir: no such access to " + m.addr.Field.Name)
	}
	load := func(lane uint8) Ints {
		in := m.byLane(OpLoadLine, active, index)
		in.Lane = lane
		return Ints{m.b.def(KindInts, in)}
	}
	shuffle := func(s Shuffle, x, y Ints) Ints {
		return Ints{m.b.def(KindInts, Instr{Op: OpShuffle, A: x.id, B: y.id, Imm: int64(s)})}
	}
	var pairs [2][4]Ints // by the words' parity, and then by the pair of lanes
	for i := range uint8(4) {
		x, y := load(2*i), load(2*i+1)
		pairs[0][i], pairs[1][i] = shuffle(EvenWords, x, y), shuffle(OddWords, x, y)
	}
	for parity, p := range pairs {
		for half, s := range []Shuffle{EvenPairs, OddPairs} {
			low, high := shuffle(s, p[0], p[1]), shuffle(s, p[2], p[3])
			words[parity+2*half], words[parity+2*half+4] = shuffle(EvenPairs, low, high), shuffle(OddPairs, low, high)
		}
	}
	return words
}

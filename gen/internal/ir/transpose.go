package ir

// A record is a struct at a different address in each lane; see [Memory.GatherWords]. A vector of
// eight words can hold a line (eight words) of one lane's record, or a quad (four words) from each
// of two lanes' records. Transposing such vectors gives one vector for each word of the record.
const (
	QuadWords = 4
	LineWords = 8
)

// A Shuffle is a choice of words from two vectors of eight.
type Shuffle int64

// The shuffles.
const (
	EvenWords Shuffle = iota // a0 b0 a2 b2 a4 b4 a6 b6
	OddWords                 // a1 b1 a3 b3 a5 b5 a7 b7
	EvenPairs                // a0 a1 a4 a5 b0 b1 b4 b5
	OddPairs                 // a2 a3 a6 a7 b2 b3 b6 b7
)

// HasLineAccess reports whether the target can move lines and quads, and so supports [Transpose].
func (b *Builder) HasLineAccess() bool { return b.f.Target.Width == LineWords }

// gatherLine returns the eight words from m[index] on, in the active lanes. m must be the Heap. It
// takes one load for each lane and a transposition, where GatherPair would take four loads for each
// lane.
func (m Memory) gatherLine(active Mask, index Ints) [LineWords]Ints {
	if m.addr.Field.Type != Heap || !m.b.HasLineAccess() {
		panic("ir: unsupported access to " + m.addr.Field.Name)
	}
	var lines [LineWords]Ints
	for lane := range lines {
		lines[lane] = Ints{m.b.def(KindInts, m.laneAccess(OpLoadLine, active, index, lane))}
	}
	return Transpose(lines)
}

// scatterLine is the store that corresponds to gatherLine.
func (m Memory) scatterLine(active Mask, index Ints, words [LineWords]Ints) {
	for lane, line := range Transpose(words) {
		in := m.laneAccess(OpStoreLine, active, index, lane)
		in.A = line.id
		m.b.emit(in)
	}
}

// gatherQuad is like gatherLine, for four words. Each load reads the given lane and the lane two
// further on.
func (m Memory) gatherQuad(active Mask, index Ints) (words [QuadWords]Ints) {
	load := func(lane int) Ints { return Ints{m.b.def(KindInts, m.laneAccess(OpLoadQuads, active, index, lane))} }
	lowEven, lowOdd := unzipWords(load(0), load(1))
	highEven, highOdd := unzipWords(load(4), load(5))
	words[0], words[2] = unzipPairs(lowEven, highEven)
	words[1], words[3] = unzipPairs(lowOdd, highOdd)
	return words
}

// scatterQuad is the store that corresponds to gatherQuad.
func (m Memory) scatterQuad(active Mask, index Ints, words [QuadWords]Ints) {
	// The digits in a name are the lanes whose words the vector holds.
	firstOfEven, firstOfOdd := unzipWords(words[0], words[1])
	secondOfEven, secondOfOdd := unzipWords(words[2], words[3])
	of04, of26 := unzipPairs(firstOfEven, secondOfEven)
	of15, of37 := unzipPairs(firstOfOdd, secondOfOdd)
	of01, of45 := unzipPairs(of04, of15)
	of23, of67 := unzipPairs(of26, of37)
	for i, quads := range []Ints{of01, of23, of45, of67} {
		in := m.laneAccess(OpStoreQuads, active, index, 2*i)
		in.A = quads.id
		m.b.emit(in)
	}
}

// laneAccess is like indexedAccess, for the line or quad access that starts at the given lane.
func (m Memory) laneAccess(op Op, active Mask, index Ints, lane int) Instr {
	in := m.indexedAccess(op, active, index)
	in.Lane = uint8(lane)
	return in
}

// Transpose swaps the rows and columns of eight vectors. It needs [Builder.HasLineAccess].
func Transpose(rows [LineWords]Ints) (columns [LineWords]Ints) {
	var pairs [2][4]Ints // by the columns' parity, and then by the pair of rows
	for i := range 4 {
		pairs[0][i], pairs[1][i] = unzipWords(rows[2*i], rows[2*i+1])
	}
	for parity, p := range pairs {
		lowEven, lowOdd := unzipPairs(p[0], p[1])
		highEven, highOdd := unzipPairs(p[2], p[3])
		columns[parity], columns[parity+4] = unzipPairs(lowEven, highEven)
		columns[parity+2], columns[parity+6] = unzipPairs(lowOdd, highOdd)
	}
	return columns
}

func unzipWords(x, y Ints) (even, odd Ints) { return x.shuffle(EvenWords, y), x.shuffle(OddWords, y) }
func unzipPairs(x, y Ints) (even, odd Ints) { return x.shuffle(EvenPairs, y), x.shuffle(OddPairs, y) }

func (x Ints) shuffle(s Shuffle, y Ints) Ints {
	return Ints{x.b.def(KindInts, Instr{Op: OpShuffle, A: x.id, B: y.id, Imm: int64(s)})}
}

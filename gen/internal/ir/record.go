package ir

// GatherWords returns m[index+offset] in the active lanes for each of the offsets, which
// must ascend. It may read the words between them, but none outside. m must be the Heap.
func (m Memory) GatherWords(active Mask, index Ints, offsets []int) []Ints {
	words := make([]Ints, len(offsets))
	for i := 0; i < len(offsets); i++ {
		if !startsPair(offsets[i:]) {
			words[i] = m.Plus(offsets[i]).Gather(active, index)
			continue
		}
		first, second := m.Plus(offsets[i]).GatherPair(active, index)
		words[i], words[i+1] = first.AsInts(), second
		i++
	}
	return words
}

// ScatterWords sets m[index+offset] in the active lanes for each of the offsets, which
// must ascend, and writes no other word. m must be the Heap, and two lanes' words must
// be all the same or all different.
func (m Memory) ScatterWords(active Mask, index Ints, offsets []int, values []Ints) {
	for i := 0; i < len(offsets); i++ {
		if !startsPair(offsets[i:]) {
			m.Plus(offsets[i]).Scatter(active, index, values[i])
			continue
		}
		m.Plus(offsets[i]).ScatterPair(active, index, values[i].AsFloats(), values[i+1])
		i++
	}
}

func startsPair(offsets []int) bool { return len(offsets) > 1 && offsets[1] == offsets[0]+1 }

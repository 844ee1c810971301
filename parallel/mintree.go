package parallel

import "slices"

const fanOut = 16

// A minTree holds a key for each of a worker's processes, and finds the early ones, so that
// a window costs nothing for those that it passes by. It is one level of keys, in blocks, below a tree of
// the blocks' minima. Those are brought up to date only when they are needed.
type minTree struct {
	blocks [][fanOut]key
	above  *minTree // nil over one block
	stale  []bool   // for each block
	stales []int
	found  []int // memory for upTo
}

func newMinTree(n int) *minTree {
	blocks := max(1, (n+fanOut-1)/fanOut)
	empty := [fanOut]key(slices.Repeat([]key{never}, fanOut))
	t := &minTree{blocks: slices.Repeat([][fanOut]key{empty}, blocks), stale: make([]bool, blocks)}
	if blocks > 1 {
		t.above = newMinTree(blocks)
	}
	return t
}

func (t *minTree) at(i int) key { return t.blocks[i/fanOut][i%fanOut] }

func (t *minTree) set(i int, k key) {
	block := i / fanOut
	t.blocks[block][i%fanOut] = k
	if !t.stale[block] {
		t.stale[block], t.stales = true, append(t.stales, block)
	}
}

func (t *minTree) refresh() {
	for _, block := range t.stales {
		t.above.set(block, t.least(block))
		t.stale[block] = false
	}
	t.stales = t.stales[:0]
}

func (t *minTree) least(block int) key {
	least := never
	for _, k := range &t.blocks[block] {
		least = earlier(least, k)
	}
	return least
}

func (t *minTree) min() key {
	if t.above == nil {
		return t.least(0)
	}
	t.refresh()
	return t.above.min()
}

// upTo returns, until the next call, the places of the keys that are not after a bound.
func (t *minTree) upTo(bound key) []int {
	blocks := []int{0}
	if t.above != nil {
		t.refresh()
		blocks = t.above.upTo(bound)
	}
	found, n := slices.Grow(t.found[:0], fanOut*len(blocks))[:fanOut*len(blocks)], 0
	for _, block := range blocks {
		for i, k := range &t.blocks[block] {
			found[n] = block*fanOut + i
			if !bound.Before(k) {
				n++
			}
		}
	}
	t.found = found
	return found[:n]
}

package parallel

import (
	"iter"
	"math/bits"
	"slices"
)

// A minTree holds a key for each of a worker's processes, and their minimum, so that a window
// costs nothing for those that it passes by. Node 1 is the root, and the second half is the leaves.
type minTree []key

func newMinTree(n int) minTree {
	return slices.Repeat([]key{never}, 2<<bits.Len(uint(max(n, 1)-1)))
}

func (t minTree) min() key     { return t[1] }
func (t minTree) at(i int) key { return t[len(t)/2+i] }

func (t minTree) set(i int, k key) {
	for i += len(t) / 2; i > 0 && t[i] != k; i /= 2 {
		t[i] = k
		k = earlier(k, t[i^1])
	}
}

// upTo yields, in rising order, the places whose keys are not after bound and not never.
func (t minTree) upTo(bound key) iter.Seq[int] {
	return func(yield func(int) bool) {
		leaves := len(t) / 2
		for i := 1; ; {
			if !bound.Before(t[i]) && t[i] != never {
				if i < leaves {
					i *= 2
					continue
				}
				if !yield(i - leaves) {
					return
				}
			}
			// Go on to the next subtree on the right.
			if i = (i + 1) >> bits.TrailingZeros(uint(i+1)); i == 1 {
				return
			}
		}
	}
}

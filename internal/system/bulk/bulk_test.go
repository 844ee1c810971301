package bulk

import (
	"slices"
	"testing"
)

func TestAgreesWithTheBuiltIns(t *testing.T) {
	one := chunkLen[int]()
	lengths := []int{0, 1, one - 1, one, one + 1, 3*one + 5}
	for _, n := range lengths {
		var from []int
		for i := range n {
			from = Append(from, i+1)
		}
		if len(from) != n || !slices.IsSorted(from) || slices.Contains(from, 0) {
			t.Fatalf("Append has not made the numbers from 1 to %d", n)
		}
		for _, dstLen := range lengths {
			got, want := make([]int, dstLen), make([]int, dstLen)
			if Copy(got, from) != copy(want, from) || !slices.Equal(got, want) {
				t.Errorf("Copy of %d elements into %d differs from copy", n, dstLen)
			}
		}
		Clear(from)
		if !slices.Equal(from, make([]int, n)) {
			t.Errorf("Clear has left some of %d elements", n)
		}
	}
}

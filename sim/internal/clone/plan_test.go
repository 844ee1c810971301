package clone

import (
	"reflect"
	"testing"
	"unsafe"
)

type nest struct {
	count  int
	spare  []int
	rows   [2][][]int
	byName []map[string][]int
	table  []int `sim:",shared"`
}

func newNest(size int) *nest {
	n := &nest{count: size, spare: make([]int, 1, 1+size), byName: []map[string][]int{nil, {"a": {size}}}, table: []int{7}}
	for i := range size {
		n.rows[1] = append(n.rows[1], []int{i, size})
	}
	return n
}

// scribble changes all that a copy has of its own.
func (n *nest) scribble() {
	n.count, n.byName[1]["a"][0], n.byName[1]["b"] = -1, -1, nil
	for i := range n.spare[:cap(n.spare)] {
		n.spare[:cap(n.spare)][i] = -1
	}
	for i, row := range n.rows[1] {
		row[0], n.rows[1][i] = -1, nil
	}
}

func TestCopiesOfSeveralPlansShareAStorage(t *testing.T) {
	var (
		got     nest
		storage Storage
	)
	for _, size := range []int{3, 3, 0, 5, 1, 3} {
		original, want := newNest(size), newNest(size)
		NewPlan(original).Copy(unsafe.Pointer(&got), &storage)
		if !reflect.DeepEqual(&got, want) || !reflect.DeepEqual(got.spare[:cap(got.spare)], want.spare[:cap(want.spare)]) || &got.table[0] != &original.table[0] {
			t.Fatalf("the copy is %v, want %v with zero spare capacity and the same table", got, want)
		}
		if got.scribble(); !reflect.DeepEqual(original, want) {
			t.Fatalf("a change to the copy has made the original %v", original)
		}
	}
}

func TestAStorageIsReusedUntilItIsReleased(t *testing.T) {
	var (
		first, second [][]int
		storage       Storage
	)
	plan := NewPlan(&[][]int{{1}, {2, 3}})
	if n := testing.AllocsPerRun(3, func() { plan.Copy(unsafe.Pointer(&first), &storage) }); n != 0 {
		t.Errorf("a further copy makes %v allocations", n)
	}
	first[1][0] = 9
	storage.Release()
	if plan.Copy(unsafe.Pointer(&second), &storage); first[1][0] != 9 || second[1][0] != 2 {
		t.Errorf("the copies are %v and %v", first, second)
	}
}

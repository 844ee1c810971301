package streamkey

import "testing"

func TestABatchGivesTheKeysOfNew(t *testing.T) {
	var b Batch
	for n := range 3*len(b.pending) + 1 {
		keys := make([]Key, n)
		for i := range keys {
			b.Add(&keys[i], uint64(n), uint64(i), ^uint64(i))
		}
		b.Flush()
		for i, got := range keys {
			if want := New(uint64(n), uint64(i), ^uint64(i)); got != want {
				t.Fatalf("key %d of %d is %x, want %x", i, n, got, want)
			}
		}
	}
}

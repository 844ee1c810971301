package testkit

import (
	"runtime"
	"testing"
	"time"
)

// LeaveNoGoroutine fails the test if it ends with more goroutines than there are now.
// The test must not be parallel.
func LeaveNoGoroutine(t *testing.T) {
	forbidParallel(t)
	before := runtime.NumGoroutine()
	t.Cleanup(func() {
		// A goroutine is counted for a moment after it has signalled its end.
		for tries := 0; runtime.NumGoroutine() > before; tries++ {
			if tries == 10_000 {
				t.Fatalf("%d goroutines are left, from %d", runtime.NumGoroutine(), before)
			}
			time.Sleep(time.Millisecond)
		}
	})
}

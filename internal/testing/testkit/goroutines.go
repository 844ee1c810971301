package testkit

import (
	"runtime"
	"testing"
	"time"
)

// LeaveNoGoroutine fails a test, which must not be parallel, if it ends with more goroutines than there are now.
func LeaveNoGoroutine(t *testing.T) {
	forbidParallel(t)
	before := runtime.NumGoroutine()
	t.Cleanup(func() {
		// A goroutine is counted for a moment after it has said that it is done.
		for tries := 0; runtime.NumGoroutine() > before; tries++ {
			if tries == 10_000 {
				t.Fatalf("%d goroutines are left, from %d", runtime.NumGoroutine(), before)
			}
			time.Sleep(time.Millisecond)
		}
	})
}

package shared

import "sync"

// interleave is nil but in tests. They yield in it, as few cores would seldom stop a call half way.
var interleave func()

func yieldInTests() {
	if interleave != nil {
		interleave()
	}
}

type lock struct{ sync.Mutex }

func (l *lock) Lock() {
	yieldInTests()
	l.Mutex.Lock()
}

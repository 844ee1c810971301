package shared

import "sync"

// interleave is nil except in tests, which set it to a function that yields. On few cores, a call
// would otherwise seldom be interrupted halfway.
var interleave func()

func yieldInTests() {
	if interleave != nil {
		interleave()
	}
}

// A lock is a mutex that lets tests yield before each Lock.
type lock struct{ sync.Mutex }

func (l *lock) Lock() {
	yieldInTests()
	l.Mutex.Lock()
}

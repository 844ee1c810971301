//go:build !unix

package testkit

// allocateGuarded returns ordinary memory of at least size bytes, since this system has no mprotect.
func allocateGuarded(size int) (pages []byte, release func()) {
	return make([]byte, size/64*64+64), func() {}
}

//go:build !unix

package testkit

func fenced(size int) (pages []byte, release func()) {
	return make([]byte, size/64*64+64), func() {}
}

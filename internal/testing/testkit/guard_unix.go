//go:build unix

package testkit

import (
	"os"

	"golang.org/x/sys/unix"
)

// allocateGuarded returns whole pages, of at least size bytes, between two guard pages that
// fault on any access. The function release unmaps them.
func allocateGuarded(size int) (pages []byte, release func()) {
	must := func(err error) {
		if err != nil {
			panic("testkit: guard pages: " + err.Error())
		}
	}
	page := os.Getpagesize()
	size = (size/page + 1) * page
	all, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(err)
	pages = all[page : page+size]
	must(unix.Mprotect(pages, unix.PROT_READ|unix.PROT_WRITE))
	return pages, func() { must(unix.Munmap(all)) }
}

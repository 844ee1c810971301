package mem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// memoryStatus is Windows' MEMORYSTATUSEX.
type memoryStatus struct {
	length, _       uint32
	_, _, _         uint64
	availableCommit uint64
	_, _, _         uint64
}

// available returns the bytes that this process can still commit.
func available(heapSize) headroom {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return headroom{addressable, addressable}
	}
	return headroom{status.availableCommit, addressable}
}

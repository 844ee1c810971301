package bank

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
)

// A Lane is one replication's Go value, and what a kernel needs beside it. The pure-Go form
// of a step calls its methods, some of which package internal/kernel/intrinsic describes.
type Lane struct {
	Number   int
	Value    unsafe.Pointer
	Variates variates.Set
	EventList
	EventLoop
	Shortage error // of memory, if that is why Grow has panicked; the owner clears it

	locals  []int64
	spent   uint64   // of a Bank's allowance
	retired [][]byte // slices that were replaced, to which a running kernel may still point
}

// An EventList takes the changes that the pure-Go form of a step makes.
type EventList interface {
	AddEvent(time float64, tag int64)
	Cancel(name int64)
}

// An EventLoop gives it its events.
type EventLoop interface {
	NextEvent() (time float64, tag int64, ok bool)
}

// Refill takes the words of a [variates.Request], and returns the stream's new cursor.
func (l *Lane) Refill(words [variates.RequestWords]int64) int64 {
	return l.Variates.Refill((*variates.Request)(unsafe.Pointer(&words)))
}

// Grow is intrinsic.Grow for the slice at an address, whose elements have so many bytes.
func (l *Lane) Grow(header unsafe.Pointer, size, length int64) {
	slice, bytes := (*[]byte)(header), uint64(length*max(size, 1)) // the slice's length counts elements
	var words []uint64
	if err := mem.Allocate(bytes, func() { words = make([]uint64, bytes/8+1) }); err != nil {
		l.Shortage = err
		panic(&lanes.Panic{Lane: l.Number, Message: err.Error()})
	}
	longer := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), bytes)
	bulk.Copy(longer, unsafe.Slice(unsafe.SliceData(*slice), int64(len(*slice))*size))
	l.retired, *slice = append(l.retired, *slice), longer[:length:length]
}

// Locals returns words for a step's local arrays, which hold anything.
func (l *Lane) Locals(words int) []int64 {
	if len(l.locals) < words {
		l.locals = make([]int64, words)
	}
	return l.locals
}

// Settle lets go of replaced slices. No kernel may be running.
func (l *Lane) Settle() { l.retired = nil }

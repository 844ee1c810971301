//go:build !purego

package fpenv

// HasInvalid says that [Invalid] works in this build.
const HasInvalid = true

// Invalid reports whether the thread has had an invalid operation since [ClearInvalid]. A
// conversion of a float that is out of range of an int32 or int64 is one, and so is 0/0.
// The goroutine must be locked to its thread.
func Invalid() bool

// ClearInvalid lowers the thread's flag.
func ClearInvalid()

// Package exit names what a kernel tells Go: why it returns, and which blocks it
// counts. Both the generator and the code that it writes import it.
package exit

// A Reason says why a kernel returned.
type Reason int64

const (
	// Done means that the kernel ran to its end.
	Done Reason = iota
	// Preempted means that the kernel used up its time slice. The dispatcher
	// resumes it, so callers never see this.
	Preempted
	// Full means that a lane has no room. The kernel has changed nothing and
	// can be resumed once there is.
	Full
	// NaN means that a lane's time is not a number. Nothing has changed.
	NaN
	// OutOfRange means that a lane's index is outside its table. Nothing has
	// changed.
	OutOfRange
	// Panicked means that a lane of a unified function has panicked.
	Panicked
	// Empty means that a lane has no variate left in a buffer. The kernel can be
	// resumed once it has.
	Empty
)

// PreemptionPoint lets the scheduler or the garbage collector stop the
// goroutine if either has asked to, which they cannot do inside assembly. The
// request is honoured by the stack check that opens every function that makes
// a call, and that costs far less than runtime.Gosched.
//
//go:noinline
func PreemptionPoint() { leaf() }

//go:noinline
func leaf() {}

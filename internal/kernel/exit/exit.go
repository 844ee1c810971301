// Package exit defines the reasons for which a kernel returns to Go. Both the generator and the code that it
// writes import it.
package exit

// A Reason says why a kernel returned.
type Reason int64

const (
	// Done means that the kernel ran to its end.
	Done Reason = iota
	// Preempted means that the kernel used up its time slice. The generated Go function that
	// called the kernel, its dispatcher, resumes it, so other callers never see this.
	Preempted
	// Full means that a lane is out of storage. The kernel can be resumed once Go has made room. A queue's
	// kernel has changed nothing by then, but a model's is in the middle of its work.
	Full
	// NaN means that a queue's insert kernel was given a time that is not a number. The queue is unchanged.
	NaN
	// OutOfRange means that a gather or scatter kernel of package lanes was given an index
	// outside its table. Nothing has been copied.
	OutOfRange
	// Panicked means that a lane of a unified function has panicked.
	Panicked
	// Empty means that a lane's buffer of random variates is empty. The kernel can be resumed once Go has
	// refilled it.
	Empty
)

// PreemptionPoint lets Go's scheduler or garbage collector stop the goroutine if either is waiting to, which
// they cannot do inside assembly. It relies on the stack check at the start of every function that makes a
// call, and costs far less than runtime.Gosched.
//
//go:noinline
func PreemptionPoint() { leaf() }

// leaf exists so that PreemptionPoint makes a call.
//
//go:noinline
func leaf() {}

package procrt

import "reflect"

// A Host runs the processes of one replication as ordinary Go, each on a coroutine. It also names them in traces,
// errors and warnings. A slot is a process's number among those that exist, and an object is the intrinsic.Address
// of something that processes share, or 0 for none.
type Host interface {
	// Model returns a pointer to the user's model.
	Model() reflect.Value

	// Spawn puts a process into a free slot. It is named after the function with the given entry address, and its number.
	Spawn(slot int, function uintptr, number int64, body func())
	// Resume runs the process in a slot until it calls Suspend or ends.
	Resume(slot int)
	// Suspend returns when the running process is resumed. It panics if the replication ends first.
	Suspend()
	// Closing reports whether the replication is over, and only the processes' deferred calls are running.
	Closing() bool

	// BeginWait says what the running process is about to wait for, with a verb such as "waits to get from". The
	// wait ends at the time until at the latest, which may be +Inf.
	BeginWait(verb string, object int64, until float64)
	// BeginJoin is BeginWait for the end of any of the processes in some slots.
	BeginJoin(slots []int, until float64)
	// EndWait says how that wait has ended, as in "times out".
	EndWait(outcome string)
	// Hold says that the running process has acquired a resource.
	Hold(object int64)
	// Unhold says that the process in a slot has no unit of a resource left.
	Unhold(slot int, object int64)

	// Blame says that the running process is about to panic because of what it has done with an object.
	Blame(object int64)
	// BlameHolding is Blame for a resource that the running process holds, and for the line that acquired it.
	BlameHolding()
}

func (Table[T]) isTable() {}

// IsTable reports whether typ is a [Table] of any element type.
func IsTable(typ reflect.Type) bool { return typ.Implements(reflect.TypeFor[interface{ isTable() }]()) }

package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// These are the optional parts of the scheduler. A model's kernels have the code of only those that it uses.
const (
	timeLimits intrinsic.Feature = 1 << iota
	priorities
	interrupts
	joins
	identities // some process asks for its own ID, or whether another has ended
	outcomes   // some process asks why a wait has failed
	conditions
	stops
	holdings // some process acquires a resource
	capacityChanges
	sharedServers

	interruptsOrPreemption = interrupts | priorities
	// With any of these, a waitQueue is a heap. A SharedServer orders its jobs by a priority of its own.
	unequalPriorities = priorities | sharedServers
	// With any of these, a process can leave a list in the middle, so lists have backward links.
	backwardLinks = timeLimits | interruptsOrPreemption | conditions
	// With any of these, a process can be woken twice for one wait, so its record says whether it is still waiting.
	waitingStates = interruptsOrPreemption | joins
	// With any of these, a process's record is cleared when it starts, and has its ID.
	recordedIDs = identities | waitingStates
)

package cpufeat

import (
	"fmt"
	"os"
	"sync/atomic"
)

const envVariable = "LOCKSTEP_ISA"

// A choice is the active ISA and the reason for it, or the error that prevented choosing one.
type choice struct {
	isa    ISA
	reason string
	err    error
}

var chosen atomic.Pointer[choice]

// current returns the choice in force, and makes it from the environment on the first call.
func current() *choice {
	if c := chosen.Load(); c != nil {
		return c
	}
	chosen.CompareAndSwap(nil, choose(os.Getenv(envVariable)))
	return chosen.Load()
}

// choose makes the choice for override, the value of LOCKSTEP_ISA, which may be empty.
func choose(override string) *choice {
	if override == "" {
		return &choice{isa: Available()[0], reason: "it is the fastest that can run here"}
	}
	isa, err := Parse(override)
	if err == nil {
		err = isa.check()
	}
	if err != nil {
		return &choice{err: fmt.Errorf("%s: %w", envVariable, err)}
	}
	return &choice{isa: isa, reason: envVariable + " asks for it"}
}

// Active returns the ISA in use. It fails if LOCKSTEP_ISA, which is read once, names an ISA that is unknown or
// cannot run here.
func Active() (ISA, error) {
	c := current()
	return c.isa, c.err
}

// Reason says why the active ISA was chosen. It is empty if [Active] fails.
func Reason() string { return current().reason }

// Use makes isa the active ISA, whatever LOCKSTEP_ISA says. Existing queues and streams keep the ISA with
// which they were made. If isa cannot run here, Use returns an error and changes nothing.
func Use(isa ISA) error {
	if err := isa.check(); err != nil {
		return err
	}
	chosen.Store(&choice{isa: isa, reason: "it was asked for by name"})
	return nil
}

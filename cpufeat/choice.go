package cpufeat

import (
	"fmt"
	"os"
	"sync/atomic"
)

const variable = "LOCKSTEP_ISA"

type choice struct {
	isa    ISA
	reason string
	err    error
}

var chosen atomic.Pointer[choice]

func current() *choice {
	if c := chosen.Load(); c != nil {
		return c
	}
	chosen.CompareAndSwap(nil, choose(os.Getenv(variable)))
	return chosen.Load()
}

// choose applies the environment variable's value.
func choose(override string) *choice {
	if override == "" {
		return &choice{isa: Available()[0], reason: "it is the fastest that can run here"}
	}
	isa, err := Parse(override)
	if err == nil {
		err = isa.check()
	}
	if err != nil {
		return &choice{err: fmt.Errorf("%s: %w", variable, err)}
	}
	return &choice{isa: isa, reason: variable + " asks for it"}
}

// Active returns the ISA in use. It fails if LOCKSTEP_ISA, which is read once,
// names one that is unknown or cannot run here.
func Active() (ISA, error) {
	c := current()
	return c.isa, c.err
}

// Reason says why the active ISA was chosen. It is empty if [Active] fails.
func Reason() string { return current().reason }

// Use makes isa the active ISA, whatever LOCKSTEP_ISA says. Queues and streams
// that exist already keep the one with which they were made. If isa cannot run
// here, Use returns an error and changes nothing.
func Use(isa ISA) error {
	if err := isa.check(); err != nil {
		return err
	}
	chosen.Store(&choice{isa: isa, reason: "it was asked for by name"})
	return nil
}

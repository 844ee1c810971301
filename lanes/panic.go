package lanes

import "fmt"

// A Panic is the value with which a function that unify wrote panics when its
// source would have, in one of the active lanes.
type Panic struct {
	Lane    int
	File    string // without its directory
	Line    int
	Message string
	// Caller is the file and line from which the marked function's package got
	// there, if File is in another package.
	Caller string
}

func (p *Panic) Error() string {
	text := fmt.Sprintf("%s:%d: lane %d: %s", p.File, p.Line, p.Lane, p.Message)
	if p.Caller != "" {
		text += " (called from " + p.Caller + ")"
	}
	return text
}

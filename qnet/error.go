package qnet

// An Error is a fault in a network, or a warning about one.
type Error struct {
	// Key leads to the fault in the words of the model file, with a station or class
	// by its index: {"station", "0", "servers"}, or {"class", "1", "route", "desk",
	// "specialist"}. A file need not have its last parts.
	Key []string
	// Message names the thing, the value and the cure.
	Message string
}

func (e *Error) Error() string { return e.Message }

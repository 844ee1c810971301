package qnet

// An Error describes what is wrong with a network. [Network.Warnings] uses the type for warnings too.
type Error struct {
	// Key is the path of the offending value, in the keys of the model file, with a station or class given
	// by its index: {"station", "0", "servers"}, or {"class", "1", "route", "desk", "specialist"}. The
	// path may end in keys that a file leaves out, such as one that is required and missing.
	Key []string
	// Message names the thing, its value, and what to do about it.
	Message string
}

func (e *Error) Error() string { return e.Message }

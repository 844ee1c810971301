package exit

// A Block is a piece of a kernel. A profile counts how often each lane enters it.
type Block struct {
	Name string
	Loop bool // the block starts an iteration of a loop
}

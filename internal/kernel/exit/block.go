package exit

// A Block is a kernel's entry, a side of a branch, or a loop's body. A profile counts how often each lane enters it.
type Block struct {
	Name string
	Loop bool // the block starts an iteration of a loop
}

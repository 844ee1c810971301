package exit

// A Block is a piece of a kernel whose entries a profile counts.
type Block struct {
	Name string
	Loop bool // it starts an iteration
}

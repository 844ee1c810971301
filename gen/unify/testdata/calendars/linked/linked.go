// Package linked has what the calendars use of internal/queue/linked, which another
// module cannot import.
package linked

// Grown returns a copy of the nodes, extended with zero nodes to the length n.
func Grown[Node any](nodes []Node, n int) []Node {
	grown := make([]Node, n)
	copy(grown, nodes)
	return grown
}

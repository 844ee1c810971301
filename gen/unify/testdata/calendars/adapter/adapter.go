// Package adapter has what the calendars use of internal/queue/adapter, which another
// module cannot import.
package adapter

// Grown returns a copy of the nodes, extended with zero nodes to the length n.
func Grown[Node any](nodes []Node, n int) []Node {
	grown := make([]Node, n)
	copy(grown, nodes)
	return grown
}

package calendar

import "fmt"

// visitChild marks child as visited. It fails if child does not come after parent, unless parent is
// none.
func visitChild[L any](c nodeTracker, p *sequencedPool[L], parent, child uint32) error {
	if err := c.visit(child); err != nil {
		return err
	}
	if parent != none && !p.before(parent, child) {
		return fmt.Errorf("node %d is not after its parent, %d", child, parent)
	}
	return nil
}

package calendar

import "fmt"

// visitChild counts a node, and fails unless it leaves after its parent, if it has one.
func visitChild[L any](c census, p *stampedPool[L], parent, child uint32) error {
	if err := c.visit(child); err != nil {
		return err
	}
	if parent != none && !p.before(parent, child) {
		return fmt.Errorf("node %d is not after its parent, %d", child, parent)
	}
	return nil
}

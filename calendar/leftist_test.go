package calendar

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/lockstep/lockstep/unified"
)

func TestLeftistTreeInvariant(t *testing.T) {
	checkInvariant(t, func(l *leftistTree, length int) error {
		c, err := newNodeTracker(&l.pool, length)
		if err != nil {
			return err
		}
		if err := checkLeftist(c, l, none, l.tree); err != nil {
			return err
		}
		return c.complete()
	})
}

func checkLeftist(c nodeTracker, l *leftistTree, parent uint32, tree rankedTree) error {
	if tree == emptyTree {
		return nil
	}
	n := tree.root()
	if err := visitChild(c, &l.sequencedPool, parent, n); err != nil {
		return err
	}
	links := l.nodes[n].links
	if tree.rank() != links.right.rank()+1 || links.left.rank() < links.right.rank() {
		return fmt.Errorf("node %d has rank %d, over ranks %d and %d", n, tree.rank(), links.left.rank(), links.right.rank())
	}
	if err := checkLeftist(c, l, n, links.left); err != nil {
		return err
	}
	return checkLeftist(c, l, n, links.right)
}

func TestARankedTreeHoldsTheLongestQueue(t *testing.T) {
	root := uint32(unified.MaxLen)
	rank := uint32(bits.Len32(root))
	if tree := ranked(root, rank); tree.root() != root || tree.rank() != rank {
		t.Errorf("root %d and rank %d come back as %d and %d", root, rank, tree.root(), tree.rank())
	}
}

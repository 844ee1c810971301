package calendar

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/lockstep/lockstep/unified"
)

func TestLeftistTreeInvariant(t *testing.T) {
	checkInvariant(t, func(l *leftistTree, length int) error {
		c, err := newCensus(&l.pool, length)
		if err != nil {
			return err
		}
		if err := checkLeftist(c, l, none, l.all); err != nil {
			return err
		}
		return c.complete()
	})
}

func checkLeftist(c census, l *leftistTree, parent uint32, tree rankedTree) error {
	if tree == emptyTree {
		return nil
	}
	n := tree.root()
	if err := visitChild(c, &l.stampedPool, parent, n); err != nil {
		return err
	}
	to := l.nodes[n].to
	if tree.rank() != to.right.rank()+1 || to.left.rank() < to.right.rank() {
		return fmt.Errorf("node %d has rank %d, over ranks %d and %d", n, tree.rank(), to.left.rank(), to.right.rank())
	}
	if err := checkLeftist(c, l, n, to.left); err != nil {
		return err
	}
	return checkLeftist(c, l, n, to.right)
}

func TestARankedTreeHoldsTheLongestQueue(t *testing.T) {
	root := uint32(unified.MaxLen)
	rank := uint32(bits.Len32(root))
	if tree := ranked(root, rank); tree.root() != root || tree.rank() != rank {
		t.Errorf("root %d and rank %d come back as %d and %d", root, rank, tree.root(), tree.rank())
	}
}

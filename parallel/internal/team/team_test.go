package team

import (
	"slices"
	"testing"
)

// Each round adds one to every cell, so a member that ran ahead or a gap between the parts would show.
func TestMembersKeepInStep(t *testing.T) {
	for _, workers := range []int{1, 2, 3, 16} {
		cells, rounds := make([]int, 11), 0
		Run(workers, func(m *Member) {
			from, to := m.Partition(len(cells))
			for rounds < 200 {
				for i := from; i < to; i++ {
					cells[i]++
				}
				m.Barrier(func() {
					rounds++
					if slices.Min(cells) != rounds || slices.Max(cells) != rounds {
						t.Errorf("%d workers: after %d rounds the cells are %v", workers, rounds, cells)
					}
				})
			}
		})
		if rounds != 200 {
			t.Errorf("%d workers made %d rounds, want 200", workers, rounds)
		}
	}
}

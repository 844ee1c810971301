//go:build !purego

package asm

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// The dispatch functions hide a kernel's preemptions, so this test calls the assembly directly.
func TestLongWorkReturnsToGo(t *testing.T) {
	if why := cpufeat.AVX2.Obstacle(); why != "" {
		t.Skip(why)
	}
	newFrame := func() *frame.Erlang {
		return &frame.Erlang{
			Active: []uint64{1}, Words: slices.Repeat([]uint64{1, 2, 3}, 2*layout.Tile),
			Out: make([]float64, layout.Tile), Stages: 10_000, Scale: -1,
		}
	}
	got, want, calls := newFrame(), newFrame(), 1
	erlangGo(want)
	for erlangAVX2(got); got.Exit == exit.Preempted; erlangAVX2(got) {
		calls++
	}
	if calls < 10 || got.Exit != exit.Done || got.Out[0] != want.Out[0] {
		t.Errorf("%v after %d calls, want %v after 10 or more", got.Out[0], calls, want.Out[0])
	}
}

package asm_test

import (
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/frame"
)

func Example() {
	k := frame.AddInts{Active: []uint64{0b101}, Dst: make([]uint64, 3), A: []uint64{1, 2, 3}, B: []uint64{10, 20, 30}}
	why := asm.AddInts(cpufeat.Available()[0], &k)
	fmt.Println(why == exit.Done, k.Dst)
	// Output: true [11 0 33]
}

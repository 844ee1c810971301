package rt_test

import (
	"fmt"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/lanes/rt"
	"github.com/lockstep/lockstep/lanes/source"
)

// This is how generated code runs the scalar source in place of a kernel.
func Example() {
	kernel := rt.Kernel{Name: "ShareLanes", Program: &rt.Program{Version: source.Version}}
	parts := []int{3, 4, 0}
	defer func() {
		p := recover().(*lanes.Panic)
		fmt.Println(p.Lane, p.Message)
	}()

	var call rt.Call
	call.Begin(&kernel, lanes.All(3))
	rt.Width(&call, "parts", parts)
	call.Each(func(lane int) { fmt.Println(12 / parts[lane]) })
	// Output:
	// 4
	// 3
	// 2 integer divide by zero
}

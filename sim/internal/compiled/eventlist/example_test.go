package eventlist_test

import (
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
)

func Example() {
	var list eventlist.Scalar
	list.Reset(1000)
	for name, time := range []float64{2, 1, 2, 0.5} {
		list.Add(event.Event{Time: time, Tag: int64(name)})
	}
	list.Cancel(3)
	for e := list.Next(); e.Exists(); e = list.Next() {
		list.Pop(e)
		fmt.Println(e.Time, e.Name())
		list.EndEvent()
	}
	// Output:
	// 1 1
	// 2 0
	// 2 2
}

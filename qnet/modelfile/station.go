package modelfile

import (
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// readStation reads one [[station]].
func readStation(f field) qnet.Station {
	t := f.record(stationKeys...)
	s := qnet.Station{Name: t.get("name").Text, Servers: 1}
	if f := t.get("servers"); f.given() && f.Kind == tree.List {
		s.Servers = 0
		s.Staffing = each(f, "[2, 4, 3], with a number for each period", func(f field) int { return f.whole(0, qnet.MaxCount, "") })
	} else if f.given() {
		s.Servers = f.count(qnet.Infinite)
	}
	if f := t.get("capacity"); f.given() {
		s.Capacity = f.count(0)
	}
	if f := t.get("full"); f.given() {
		s.Blocks = f.keyword("lose", "block") == 1
	}
	if f := t.get("preempt"); f.given() {
		s.Preempt = []qnet.Preemption{qnet.NoPreemption, qnet.Resume, qnet.Restart}[f.keyword("none", "resume", "restart")]
	}
	if f := t.get("wait_target"); f.given() {
		s.WaitTarget = f.notNegative()
	}
	return s
}

// count reads a number of servers or places. For "inf" it returns ifInfinite.
func (f field) count(ifInfinite int) int {
	if f.isInfinite() {
		return ifInfinite
	}
	return f.whole(1, qnet.MaxCount, `, or "inf"`)
}

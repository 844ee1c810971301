package modelfile

import (
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

var preemptions = []qnet.Preemption{qnet.NoPreemption, qnet.Resume, qnet.Restart}

// readStation reads one [[station]].
func (r *reader) readStation(f field) qnet.Station {
	t := f.record(stationKeys...)
	s := qnet.Station{Name: t.get("name").Text, Servers: 1}
	if f := t.get("servers"); f.given() && (f.Kind == tree.List || f.Kind == tree.Table) {
		s.Servers = 0
		s.Staffing = r.staffing(f)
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
		s.Preempt = preemptions[f.keyword("none", "resume", "restart")]
	}
	if f := t.get("wait_target"); f.given() {
		s.WaitTarget = f.notNegative()
	}
	if f := t.get("discipline"); f.given() {
		disciplines := []qnet.Discipline{qnet.FIFO, qnet.LIFO, qnet.RandomOrder, qnet.ProcessorSharing}
		s.Discipline = disciplines[f.keyword("fifo", "lifo", "random", "sharing")]
	}
	if f := t.get("shift_end"); f.given() {
		s.ShiftEnd = preemptions[f.keyword("finish", "resume", "restart")]
	}
	if f := t.get("by_class"); f.given() {
		s.ByClass = f.boolean()
	}
	if f := t.get("number_up_to"); f.given() {
		s.NumberUpTo = f.whole(1, maxNumberUpTo, "")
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

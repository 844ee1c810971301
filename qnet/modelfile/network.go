package modelfile

import (
	"errors"
	"strconv"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// network reads and validates the network of one scenario. It leaves the warnings from reading it in
// r.warnings.
func (r *reader) network(root *tree.Node) qnet.Network {
	r.warnings, r.lateReplays = nil, nil
	top := field{Node: root}.record(topKeys...)
	n := qnet.Network{
		Stations: memoized(r, &r.stationListMemo, top.get("station"), func(f field) []qnet.Station {
			return readAll(r, r.stationNames, f, &r.stationMemo, r.readStation)
		}),
	}
	classes := readAll(r, r.classNames, top.get("class"), &r.classMemo, r.class)
	if f := top.get("day"); f.given() {
		n.Day = readDay(f.record(dayKeys...), n.Stations, classes)
	}
	for i, c := range classes {
		if c.replay.late {
			r.lateReplays = append(r.lateReplays, strconv.Itoa(i))
		}
		if c.rates != nil {
			r.applyRates(&c.Class, c.rates, n.Day)
		}
		r.checkDay(c.replay, n.Day)
		n.Classes = append(n.Classes, c.Class)
	}
	if f := top.get("run"); f.given() {
		readNetworkOptions(f.record(runKeys...), &n)
	}
	if err := n.Validate(); err != nil {
		if e, ok := errors.AsType[*qnet.Error](err); ok {
			panic(locate(root, e))
		}
		panic(&diagnostic{message: err.Error()})
	}
	for i, c := range classes {
		r.checkPairing(&n, &n.Classes[i], c.paired)
		r.checkChangedClass(c, classes)
	}
	return n
}

package qnet_test

import (
	"slices"

	"github.com/lockstep/lockstep/qnet"
)

// A scriptedCase is a network whose customers come at given times, with metrics that were worked out by hand.
type scriptedCase struct {
	name    string
	horizon float64
	network qnet.Network
	want    metrics
}

type (
	lists  = map[string][]float64
	counts = map[string]int
)

func scriptedCases() []scriptedCase {
	return slices.Concat(disciplineCases, shiftEndCases, refusalCases, classChangeCases, sourceCases, metricCases)
}

// script returns a class whose customers arrive at station a after the given gaps, with the given service
// times.
func script(name string, gaps []float64, service ...float64) qnet.Class {
	return qnet.Class{Name: name, Enter: qnet.To("a"), Service: times{}, Sequences: qnet.Sequences{Arrivals: gaps, Service: lists{"a": service}}}
}

// lone returns a class of one customer, who arrives at station a at a time.
func lone(name string, time, service float64) qnet.Class {
	return script(name, []float64{time}, service)
}

// preferred returns c with the next higher priority.
func preferred(c qnet.Class) qnet.Class {
	c.Priority++
	return c
}

func baulking(c qnet.Class, probabilities ...float64) qnet.Class {
	c.Baulk = lists{"a": probabilities}
	return c
}

// as returns the route to a station that changes the class.
func as(class, station string) qnet.Route {
	return qnet.Route{{P: 1, To: []string{station}, Class: class}}
}

// inShifts returns a network of the one station s, named a, with a day of the given periods.
func inShifts(day []float64, s qnet.Station, all ...qnet.Class) qnet.Network {
	n := singleStation(s, all...)
	n.Day = day
	return n
}

// beside returns a network of the stations a and b, which it names.
func beside(a, b qnet.Station, all ...qnet.Class) qnet.Network {
	a.Name, b.Name = "a", "b"
	return qnet.Network{Stations: stations{a, b}, Classes: all}
}

func drained(n qnet.Network) qnet.Network {
	n.Drain = true
	return n
}

var (
	oneServer = qnet.Station{Servers: 1}
	onePlace  = qnet.Station{Servers: 1, Capacity: 1}
	delay     = qnet.Station{Servers: qnet.Infinite}
	sharing   = qnet.Station{Servers: 1, Discipline: qnet.ProcessorSharing}
)

var disciplineCases = []scriptedCase{
	{
		// x is served from 0 to 4, z from 4 to 5, and y from 5 to 7.
		"LIFO serves the last to come, and interrupts nothing", 10,
		singleStation(qnet.Station{Servers: 1, Discipline: qnet.LIFO}, lone("x", 0, 4), lone("y", 1, 2), lone("z", 2, 1)),
		metrics{"class.x.sojourn": 4, "class.y.sojourn": 6, "class.z.sojourn": 3},
	},
	{
		"LIFO applies within a priority", 10,
		singleStation(qnet.Station{Servers: 1, Discipline: qnet.LIFO}, lone("x", 0, 4), preferred(lone("y", 1, 2)), lone("z", 2, 1)),
		metrics{"class.y.sojourn": 5, "class.z.sojourn": 5},
	},
	{
		// x is preempted at 2, and is then ahead of y, but behind z. They end at 4 (high), 5 (z), 7 (x) and 8 (y).
		"under LIFO a preempted customer is next until another arrives", 10,
		singleStation(qnet.Station{Servers: 1, Discipline: qnet.LIFO, Preempt: qnet.Resume}, lone("x", 0, 4), lone("y", 1, 1), preferred(lone("high", 2, 2)), lone("z", 3, 1)),
		metrics{"class.z.sojourn": 2, "class.x.sojourn": 7, "class.y.sojourn": 7},
	},
	{
		// x has 2 left at time 2, and 1 left at 4, when y is done.
		"sharing divides the server, whatever the priorities", 10,
		singleStation(sharing, lone("x", 0, 4), preferred(impatient(lone("y", 2, 1), 0))),
		metrics{
			"class.x.sojourn": 5, "class.y.sojourn": 2, "station.a.wait": 0, "station.a.queue": 0, "station.a.renege": 0,
			"station.a.number": 0.7, "station.a.utilization": 0.5, "station.a.service_level": 1,
		},
	},
	{
		// Four have half a server each until 2, and then two have a whole one until 4. The last is alone until 5.
		"sharing gives nobody more than one server", 10,
		singleStation(qnet.Station{Servers: 2, Discipline: qnet.ProcessorSharing}, script("c", []float64{0, 0, 0, 0}, 1, 1, 3, 4)),
		metrics{"class.c.sojourn": (2 + 2 + 4 + 5) / 4.0, "station.a.utilization": 9.0 / 20},
	},
	{
		// It is served from 0 to 2, and from 5 to 6.
		"sharing stops without a server, and has no overtime", 10,
		inShifts([]float64{2, 3}, qnet.Station{Staffing: []int{1, 0}, Discipline: qnet.ProcessorSharing}, lone("c", 0, 3)),
		metrics{"class.c.sojourn": 6, "station.a.overtime": 0, "station.a.wait": 0, "station.a.utilization": 0.75},
	},
	{
		// Both are done at 3. Only the first finds room at b.
		"of those who finish together under sharing, the first to come leaves first", 10,
		beside(sharing, onePlace, with(script("c", []float64{0, 1}, 2, 1), func(c *qnet.Class) { c.Service["b"], c.Route = fixed(1), routes{"a": qnet.To("b")} })),
		metrics{"class.c.sojourn": 4, "station.b.loss": 0.5},
	},
	{
		// x is done at 2, and blocked until 6. Meanwhile y has the whole server, and is done at 4.
		"a blocked customer takes no share", 10,
		beside(sharing, qnet.Station{Servers: 1, Capacity: 1, Blocks: true},
			with(lone("x", 0, 1), func(c *qnet.Class) { c.Service["b"], c.Route = fixed(1), routes{"a": qnet.To("b")} }), lone("y", 0, 3),
			qnet.Class{Name: "z", Initial: counts{"b": 1}, Service: times{"b": fixed(6)}}),
		metrics{"class.x.sojourn": 7, "class.y.sojourn": 4, "station.a.blocked": 0.4, "station.a.utilization": 0.4, "station.a.number": 1},
	},
	{
		"under sharing the line is those present minus the servers", 10,
		singleStation(sharing, baulking(script("c", []float64{0, 0, 0, 0}, 1), 0, 1)),
		metrics{"station.a.baulk": 0.5, "class.c.sojourn": 2},
	},
}

var shiftEndCases = []scriptedCase{
	{
		// All three start at 2, and go on at 3 although one server is left.
		"a period may have infinite servers", 10,
		inShifts([]float64{2, 1, 7}, qnet.Station{Staffing: []int{0, qnet.Infinite, 1}}, script("c", []float64{0, 0, 0}, 2)),
		metrics{"station.a.wait": 2, "class.c.sojourn": 4, "station.a.utilization": never, "station.a.overtime": 2},
	},
	{
		// It is served from 1 to 4, and from 6 to 7.
		"a service resumes in the next shift, and its customer never gives up", 10,
		inShifts([]float64{4, 2}, qnet.Station{Staffing: []int{1, 0}, ShiftEnd: qnet.Resume}, impatient(lone("c", 1, 4), 1)),
		metrics{"class.c.sojourn": 6, "station.a.wait": 2, "station.a.interruptions": 1, "station.a.overtime": 0, "station.a.renege": 0},
	},
	{
		// It is served from 1 to 4, and from 6 to 10, when the next shift ends.
		"a service restarts in the next shift, and completes as that ends", 11,
		inShifts([]float64{4, 2}, qnet.Station{Staffing: []int{1, 0}, ShiftEnd: qnet.Restart}, lone("c", 1, 4)),
		metrics{"class.c.sojourn": 9, "station.a.wait": 2, "station.a.interruptions": 1, "station.a.utilization": 7.0 / 8},
	},
	{
		// At 4, y and then x are interrupted. After high, x is served from 8 to 10, and y from 10 to 13.
		"a shift interrupts the lowest priority first, and of those the last to begin", 20,
		inShifts([]float64{4, 20}, qnet.Station{Staffing: []int{3, 1}, ShiftEnd: qnet.Resume}, lone("x", 0, 6), lone("y", 1, 6), preferred(lone("high", 2, 6))),
		metrics{"class.high.sojourn": 6, "class.x.sojourn": 10, "class.y.sojourn": 12, "station.a.interruptions": 2},
	},
	{
		"a service that ends with its shift causes no interruption", 20,
		inShifts([]float64{4, 20}, qnet.Station{Staffing: []int{2, 1}, ShiftEnd: qnet.Restart}, lone("x", 0, 4), lone("y", 1, 6)),
		metrics{"class.x.sojourn": 4, "class.y.sojourn": 6, "station.a.interruptions": 0, "station.a.overtime": 0},
	},
	{
		// It is blocked from 1 to 6.
		"the end of a shift cannot interrupt a blocked customer", 10,
		qnet.Network{
			Day:      []float64{4, 20},
			Stations: stations{{Name: "a", Staffing: []int{1, 0}, ShiftEnd: qnet.Resume}, {Name: "b", Servers: 1, Capacity: 1, Blocks: true}},
			Classes: classes{with(lone("c", 0, 1), func(c *qnet.Class) {
				c.Initial, c.Service["b"], c.Route = counts{"b": 1}, fixed(6), routes{"a": qnet.To("b")}
			})},
		},
		metrics{"station.a.interruptions": 0, "station.a.overtime": 2, "station.a.sojourn": 6},
	},
	{
		// It is served from 0 to 2, from 3 to 4 when high has gone, and all over again from 6 to 10.
		"a restart loses the work before an earlier preemption too", 11,
		inShifts([]float64{4, 2}, qnet.Station{Staffing: []int{1, 0}, Preempt: qnet.Resume, ShiftEnd: qnet.Restart}, lone("c", 0, 4), preferred(lone("high", 2, 1))),
		metrics{"class.c.sojourn": 10, "station.a.preemptions": 1, "station.a.interruptions": 1},
	},
}

package qnet_test

import "github.com/lockstep/lockstep/qnet"

// retrying returns c with a delay at station b, from which it returns to station a.
func retrying(c qnet.Class, time float64, change func(*qnet.Class)) qnet.Class {
	c.Service["b"], c.Route = fixed(time), routes{"b": qnet.To("a")}
	return with(c, change)
}

var toDelay = routes{"a": qnet.To("b")}

var refusalCases = []scriptedCase{
	{
		// The first is served, the next two join lines of 0 and 1, and the last two baulk.
		"customers baulk by the length of the line", 10,
		singleStation(qnet.Station{Servers: 1, WaitTarget: 9}, baulking(script("c", []float64{0, 0, 0, 0, 0}, 1), 0, 0, 1)),
		metrics{"station.a.baulk": 0.4, "station.a.service_level": 0.6, "station.a.wait": 1, "station.a.loss": 0, "station.a.arrivals": 5},
	},
	{
		"nobody baulks at a free server", 10,
		singleStation(qnet.Station{Servers: 2}, baulking(script("c", []float64{0, 0, 0}, 1), 1)),
		metrics{"station.a.baulk": 1.0 / 3, "station.a.completions": 2},
	},
	{
		"the line counts all classes, and the last probability holds for longer ones", 10,
		singleStation(oneServer, script("low", []float64{0, 0, 0, 0}, 2), preferred(baulking(lone("high", 1, 1), 0, 1))),
		metrics{"station.a.baulk": 0.2, "class.high.throughput": 0},
	},
	{
		"capacity comes before baulking", 10,
		singleStation(qnet.Station{Servers: 1, Capacity: 2}, script("x", []float64{0, 0}, 2), baulking(lone("y", 1, 1), 1)),
		metrics{"station.a.loss": 1.0 / 3, "station.a.baulk": 0},
	},
	{
		// The second is turned away at 1 and 3, and gets in at 5.
		"a customer who is turned away retries, and keeps its entry time", 10,
		beside(onePlace, delay, retrying(script("c", []float64{0, 1}, 4), 2, func(c *qnet.Class) { c.OnLoss = toDelay })),
		metrics{"station.a.arrivals": 4, "station.a.loss": 0.5, "station.a.service_level": 0.5, "class.c.sojourn": (4 + 8) / 2.0},
	},
	{
		"a customer who baulks retries", 10,
		beside(oneServer, delay, retrying(baulking(script("c", []float64{0, 1}, 4), 1), 2, func(c *qnet.Class) { c.OnBaulk = toDelay })),
		metrics{"station.a.arrivals": 4, "station.a.baulk": 0.5, "class.c.sojourn": 6},
	},
	{
		// The second gives up at 2, returns at 3.5, and is served from 4 to 8.
		"a customer who gives up retries, and its wait starts anew", 10,
		beside(oneServer, delay, retrying(impatient(script("c", []float64{0, 1}, 4), 1), 1.5, func(c *qnet.Class) { c.OnRenege = toDelay })),
		metrics{"station.a.renege": 1.0 / 3, "station.a.wait": 0.25, "class.c.sojourn": 5.5},
	},
	{
		"an overflow is never blocked", 10,
		beside(onePlace, qnet.Station{Servers: 1, Capacity: 1, Blocks: true},
			with(script("c", []float64{0, 0, 0}, 2), func(c *qnet.Class) { c.Service["b"], c.OnLoss = fixed(3), routes{"a": qnet.To("b")} })),
		metrics{"station.a.loss": 2.0 / 3, "station.b.loss": 0.5, "class.c.sojourn": 2.5},
	},
	{
		// At 2, x gives up at a, and y of a higher priority takes the place at b before x gets there.
		"a customer who gives up moves among the arrivals", 10,
		beside(oneServer, onePlace, lone("first", 0, 5),
			with(impatient(lone("x", 1, 1), 1), func(c *qnet.Class) { c.Service["b"], c.OnRenege = fixed(1), routes{"a": qnet.To("b")} }),
			qnet.Class{Name: "y", Priority: 1, Enter: qnet.To("b"), Service: times{"b": fixed(1)}, Sequences: qnet.Sequences{Arrivals: []float64{2}}}),
		metrics{"class.x.sojourn": never, "class.y.sojourn": 1, "station.b.loss": 0.5},
	},
	{
		// The second baulks at b at 1, 2 and 3, and enters again each time.
		"a closed customer who baulks enters again", 3.5,
		beside(delay, oneServer, qnet.Class{
			Name: "c", Population: 2, Enter: qnet.To("a"), Service: times{"a": fixed(1), "b": fixed(9)}, Route: routes{"a": qnet.To("b")}, Baulk: lists{"b": {1}},
		}),
		metrics{"station.b.baulk": 0.75, "station.a.arrivals": 5, "station.a.unfinished": 1},
	},
}

var classChangeCases = []scriptedCase{
	{
		// At 2 the server calls z, and x returns as again. It is then served before y, from 3 to 6.
		"a customer takes the priority and the times of its new class", 20,
		singleStation(oneServer, with(lone("x", 0, 2), func(c *qnet.Class) { c.Route = routes{"a": as("again", "a")} }), lone("z", 1, 1), lone("y", 1, 1),
			qnet.Class{Name: "again", Priority: 1, Service: times{"a": fixed(3)}}),
		metrics{"class.again.sojourn": 6, "class.again.throughput": 0.05, "class.x.sojourn": never, "class.x.throughput": 0, "class.y.sojourn": 6},
	},
	{
		// Both reach b at 2. The new class is listed before y, and the old one after it.
		"a customer has the rank of its new class among simultaneous arrivals", 10,
		beside(delay, onePlace, qnet.Class{Name: "new", Service: times{"b": fixed(1)}},
			with(lone("y", 0, 2), func(c *qnet.Class) { c.Service["b"], c.Route = fixed(1), routes{"a": qnet.To("b")} }),
			with(lone("x", 0, 2), func(c *qnet.Class) { c.Route = routes{"a": as("new", "b")} })),
		metrics{"class.new.sojourn": 3, "class.y.sojourn": never},
	},
	{
		"a closed customer enters again in its first class", 10,
		beside(oneServer, oneServer, qnet.Class{Name: "c", Population: 1, Enter: qnet.To("a"), Service: times{"a": fixed(1)}, Route: routes{"a": as("d", "b")}},
			qnet.Class{Name: "d", Service: times{"b": fixed(2)}}),
		metrics{"class.d.sojourn": 3, "class.d.throughput": 0.3, "class.c.throughput": 0, "station.a.arrivals": 4},
	},
	{
		"a customer who is turned away can change its class", 10,
		beside(onePlace, oneServer, with(script("c", []float64{0, 1}, 4), func(c *qnet.Class) { c.OnLoss = routes{"a": as("overflow", "b")} }),
			qnet.Class{Name: "overflow", Service: times{"b": fixed(2)}}),
		metrics{"class.c.sojourn": 4, "class.overflow.sojourn": 2},
	},
}

var sourceCases = []scriptedCase{
	{
		// They end at 1 (high), 3 and 5 (low), and 6 (arrival).
		"initial customers come first, the higher priority before the lower", 10,
		singleStation(oneServer, lone("arrival", 0, 1), baulking(qnet.Class{Name: "low", Initial: counts{"a": 2}, Service: times{"a": fixed(2)}}, 1),
			qnet.Class{Name: "high", Priority: 1, Initial: counts{"a": 1}, Service: times{"a": fixed(1)}}),
		metrics{"class.high.sojourn": 1, "class.low.sojourn": 4, "class.arrival.sojourn": 6, "station.a.arrivals": 4, "station.a.baulk": 0, "station.a.wait": 9.0 / 4},
	},
	{
		"initial customers find the first shift, and their patience runs from time 0", 10,
		inShifts([]float64{10}, qnet.Station{Staffing: []int{1}}, qnet.Class{
			Name: "c", Initial: counts{"a": 3}, Service: times{"a": fixed(2)}, Sequences: qnet.Sequences{Patience: lists{"a": {0, 1, 2}}},
		}),
		metrics{"station.a.renege": 1.0 / 3, "station.a.wait": 1, "station.a.queue": 0.3},
	},
	{
		"a sequence of arrivals ends, and one of services starts again", 100,
		singleStation(delay, script("c", []float64{0, 1, 1}, 1, 4)),
		metrics{"station.a.arrivals": 3, "station.a.sojourn": 2},
	},
	{
		// They come at 1, 4, 5, 8 and 9.
		"a sequence of arrivals repeats if it is asked to", 10,
		singleStation(delay, with(script("c", []float64{1, 3}, 0.5), func(c *qnet.Class) { c.Sequences.RepeatArrivals = true })),
		metrics{"station.a.arrivals": 5},
	},
	{
		"a customer who is turned away uses up its service time", 20,
		singleStation(onePlace, script("c", []float64{0, 1, 2}, 2, 9, 4)),
		metrics{"station.a.sojourn": 3, "station.a.loss": 1.0 / 3},
	},
	{
		// The batches come at 2, 3 and 6.5, and have 2, 0 and 2 customers.
		"pace and batches apply to a sequence", 7,
		inShifts([]float64{2, 2}, delay, with(script("c", []float64{0, 2, 3}, 100), func(c *qnet.Class) { c.Pace, c.Sequences.Batch = []float64{0, 2}, []float64{2, 0} })),
		metrics{"station.a.arrivals": 4, "station.a.number": (2*5 + 2*0.5) / 7},
	},
}

var metricCases = []scriptedCase{
	{
		// x waits 0 and 3. Of y, the first gives up at 2, the second finds the station full, and the third baulks.
		"a station reports each class", 10,
		singleStation(qnet.Station{Servers: 1, Capacity: 3, WaitTarget: 1, ByClass: true}, script("x", []float64{0, 1}, 4),
			baulking(impatient(script("y", []float64{0, 1, 2}, 1), 2), 0, 1)),
		metrics{
			"station.a.class.x.wait": 1.5, "station.a.class.x.service_level": 0.5, "station.a.class.x.loss": 0, "station.a.class.x.baulk": 0,
			"station.a.class.y.wait": never, "station.a.class.y.service_level": 0,
			"station.a.class.y.loss": 1.0 / 3, "station.a.class.y.renege": 1.0 / 3, "station.a.class.y.baulk": 1.0 / 3,
		},
	},
	{
		"a visit counts for the class in which it began", 10,
		singleStation(qnet.Station{Servers: 1, ByClass: true}, with(script("x", []float64{0, 0}, 2), func(c *qnet.Class) { c.Route = routes{"a": as("y", "a")} }),
			qnet.Class{Name: "y", Service: times{"a": fixed(1)}}),
		metrics{"station.a.class.x.wait": 1, "station.a.class.y.wait": 1.5},
	},
	{
		// From time 1 there are 1, 2, 3, 2, 2, 1, 1 and 1 in each unit of time.
		"the number present has a distribution", 10,
		singleStation(qnet.Station{Servers: 1, NumberUpTo: 2}, script("c", []float64{1, 1, 1}, 3, 2, 3)),
		metrics{"station.a.number.0": 0.2, "station.a.number.1": 0.4, "station.a.number.2": 0.3, "station.a.number.more": 0.1},
	},
	{
		"with draining, the distribution ends at the horizon", 4,
		drained(singleStation(qnet.Station{Servers: 1, NumberUpTo: 2}, script("c", []float64{1, 1, 1}, 3, 2, 3))),
		metrics{"station.a.number.0": 0.25, "station.a.number.1": 0.25, "station.a.number.2": 0.25, "station.a.number.more": 0.25, "network.drain_time": 5},
	},
}

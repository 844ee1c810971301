package qnet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A modelInfo holds what only ordinary Go code needs, and the kernels do not: names, and facts for the
// metrics and the trace.
type modelInfo struct {
	digest      string
	stations    []stationInfo
	classes     []string // the names of the classes, by the model's index
	listed      []int    // the model's index of each class, in the order of Network.Classes
	rings       int      // the number of elements of model.customers before the first customer
	percentiles []percentile
	metrics     []string // the names of the metrics, in the order of eachMetric
	neverLeaves []bool   // by class: no customer can leave the network

	mayDeadlock, drains, deterministic bool
}

type stationInfo struct {
	name         string
	mayBeBlocked bool // a customer may be held here by another station that is full
	preempts     bool // the network asks for it, even if station.preempt is off because it could never happen
	may          possibilities
}

type percentile struct {
	name  string  // the end of the metric's name, such as ".wait.p95"
	share float64 // such as 0.95
}

// A builder turns a valid network into a model. The model numbers the classes in its own order, from the
// highest priority down.
type builder struct {
	*model
	*graph
	order  []int         // order[class] is the index in Network.Classes of the model's class
	flowAt []map[int]int // flowAt[class][station] is an index into model.flows; class is the model's index
}

// initialCustomers is the number of customers for which a replication has room at its start.
const initialCustomers = 32

// newModel returns the model of a valid network. The options must be valid too, and have a Limit.
func newModel(g *graph, o sim.Options) model {
	b := builder{graph: g, model: &model{info: &modelInfo{digest: g.digest(o.Horizon), rings: nobody + 1, drains: g.Drain, deterministic: g.isDeterministic()}}}
	b.drainAt = math.Inf(1)
	if g.Drain {
		b.drain = drain{drainAt: o.Horizon, countFrom: o.Warmup, stationAverages: make([]averages, len(g.Stations)), classRates: make([]float64, len(g.Classes))}
	}
	for i := range g.Classes {
		b.order = append(b.order, i)
	}
	slices.SortStableFunc(b.order, func(i, j int) int { return cmp.Compare(g.Classes[j].Priority, g.Classes[i].Priority) })
	b.day = g.dayLength()
	for _, percent := range g.percentiles() {
		b.info.percentiles = append(b.info.percentiles, percentile{".wait.p" + strconv.FormatFloat(math.Abs(percent), 'f', -1, 64), percent / 100})
	}
	b.addStations()
	b.addClasses()

	rings := b.info.rings
	b.limit, b.customers = min(rings+o.Limit, maxInID), make([]customer, rings+min(initialCustomers, o.Limit))
	for i := range rings {
		b.join(i, i) // an empty ring
	}
	b.freeFrom(rings)
	b.info.metrics = b.nameMetrics()
	return *b.model
}

// addRings reserves the heads of n rings, which are linked lists of customers (see ring.go), and returns
// the index of the first.
func (b *builder) addRings(n int) int {
	b.info.rings += n
	return b.info.rings - n
}

// addStations adds the stations, their rings, and a [flow] for each class that reaches each station. The
// routes of the flows are left to addClasses.
func (b *builder) addStations() {
	for range b.order {
		b.flowAt = append(b.flowAt, map[int]int{})
	}
	blocked := b.mayBeBlockedAt()
	b.info.mayDeadlock = b.blockingCycle() != nil
	may := b.possibilities(blocked, b.info.mayDeadlock)
	for at, s := range b.Stations {
		st := station{
			servers: float64(s.Servers), maxServers: float64(slices.Max(append([]int{s.Servers}, s.Staffing...))),
			capacity: cmp.Or(float64(s.Capacity), math.Inf(1)), waitTarget: s.WaitTarget,
			firstLine: b.info.rings, blocks: b.blocksWhenFull(s.Name), shifts: b.addShifts(s.Staffing),
		}
		hasRoomWaiters, priority := st.blocks, 0
		for class, i := range b.order {
			c := &b.Classes[i]
			if !b.reached[i][at] {
				continue
			}
			if st.levels == 0 || c.Priority != priority {
				st.levels, priority = st.levels+1, c.Priority
			}
			hasRoomWaiters = hasRoomWaiters || c.Population > 0 && s.Capacity > 0
			patience, impatient := c.Patience[s.Name]
			b.flowAt[class][at] = len(b.flows)
			b.flows = append(b.flows, flow{station: at, line: st.firstLine + st.levels - 1, service: c.Service[s.Name], patience: patience, impatient: impatient})
			b.flowStreams = append(b.flowStreams, flowStreams{name: fmt.Sprintf("%+q.%+q", c.Name, s.Name)})
		}
		b.addRings(st.levels) // the waiting lines
		if st.levels > 1 && s.Preempt != NoPreemption && s.Servers != Infinite {
			st.preempt = s.Preempt
			b.addRings(st.levels) // the customers in service
		}
		if hasRoomWaiters {
			st.roomWaiters = b.addRings(1)
		}
		st.shift, st.special = st.shifts.first, hasRoomWaiters || st.preempt != NoPreemption || s.Staffing != nil
		b.stations = append(b.stations, st)
		b.info.stations = append(b.info.stations, stationInfo{s.Name, blocked[at], s.Preempt != NoPreemption, may[at]})
	}
}

// addClasses adds the source of each class, and the routes of its flows.
func (b *builder) addClasses() {
	b.info.listed = make([]int, len(b.order))
	for modelIndex, i := range b.order {
		c := &b.Classes[i]
		src := source{enter: b.addRoute(modelIndex, c.Enter, leave, true), population: c.Population, gap: c.Arrivals, batch: c.Batch, batched: isSet(c.Batch)}
		src.pace, src.dailyProgress = b.addPace(c.Pace)
		exit := leave
		if c.Population > 0 { // a closed class calls nextArrival only to draw its first station
			src.gap, exit = random.Constant(0), leaveAndReenter
			if slices.ContainsFunc(c.Enter.taken(), b.mayBlock) {
				exit = leaveAndReenterBlocking
			}
		}
		b.sources, b.classes = append(b.sources, src), append(b.classes, class{})
		b.classStreams, b.info.classes = append(b.classStreams, classStreams{name: fmt.Sprintf("%+q", c.Name)}), append(b.info.classes, c.Name)
		b.info.listed[i] = modelIndex
		traps := b.traps(i)
		b.info.neverLeaves = append(b.info.neverLeaves, slices.Equal(traps, b.reached[i]))
		for at, s := range b.Stations {
			if b.reached[i][at] {
				f := &b.flows[b.flowAt[modelIndex][at]]
				f.route, f.noExit = b.addRoute(modelIndex, c.Route[s.Name], exit, false), traps[at]
			}
		}
	}
}

// addRoute adds the branches of r for a class, and returns their route. The argument exit is the
// destination of a customer who takes no branch, and entering says that r is the route into the
// network.
func (b *builder) addRoute(class int, r Route, exit destination, entering bool) route {
	var branches []branch
	total := 0.0
	for _, next := range r.taken() {
		total += next.P
		branches = append(branches, branch{total, b.addDestination(class, next, entering)})
	}
	if r.leaving() > 0 {
		branches = append(branches, branch{dest: exit})
	}
	if len(branches) == 1 {
		return route{1, int(branches[0].dest)}
	}
	branches[len(branches)-1].upTo = 1
	b.branches = append(b.branches, branches...)
	return route{len(branches), len(b.branches) - len(branches)}
}

// addDestination returns the destination of a branch. That is a flow if the branch has one station and
// cannot block, and otherwise a new choice. A customer who is entering holds no server, and so is
// never blocked.
func (b *builder) addDestination(class int, next Branch, entering bool) destination {
	c := choice{indexRange{len(b.choiceFlows), len(b.choiceFlows) + len(next.To)}, b.mayBlock(next)}
	if len(next.To) == 1 && (entering || !c.blocks) {
		return destination(b.flowAt[class][b.index[next.To[0]]])
	}
	for _, name := range next.To {
		b.choiceFlows = append(b.choiceFlows, b.flowAt[class][b.index[name]])
	}
	b.choices = append(b.choices, c)
	return firstChoice + destination(len(b.choices)-1)
}

// addShifts adds a dayInterval for each stretch of periods with the same number of servers, and returns
// their range in b.dayIntervals.
func (b *builder) addShifts(staffing []int) indexRange {
	if staffing == nil {
		return indexRange{}
	}
	first, start := len(b.dayIntervals), 0.0
	for i, servers := range staffing {
		if i == 0 || servers != staffing[i-1] {
			b.dayIntervals = append(b.dayIntervals, dayInterval{start: start, value: float64(servers)})
		}
		start += b.Day[i]
		b.dayIntervals[len(b.dayIntervals)-1].end = start
	}
	return indexRange{first, len(b.dayIntervals)}
}

// addPace adds a [dayInterval] for each period with arrivals. It returns their range, and the progress
// that they make in a day, which is the sum of pace times length.
func (b *builder) addPace(pace []float64) (dayIntervals indexRange, total float64) {
	if pace == nil {
		return indexRange{}, 0
	}
	first, start := len(b.dayIntervals), 0.0
	for i, speed := range pace {
		end := start + b.Day[i]
		if speed > 0 && end > start {
			b.dayIntervals = append(b.dayIntervals, dayInterval{start, end, speed, total})
			total += float64(speed * b.Day[i])
		}
		start = end
	}
	if len(b.dayIntervals) == first { // add an empty interval, since a range that ends at 0 means that there is no pace
		b.dayIntervals = append(b.dayIntervals, dayInterval{})
	}
	return indexRange{first, len(b.dayIntervals)}, total
}

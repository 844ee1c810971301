package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// NewGeneral returns the model of a network.
func NewGeneral(spec *Spec) General {
	m := General{}
	m.stations, m.flows, m.classes = make([]station, len(spec.Stations)), make([]flow, len(spec.Flows)), make([]class, len(spec.Classes))
	m.build(spec)
	return m
}

// build fills in a model whose stations, flows and classes exist, and are zero.
func (m *model[S, F, C]) build(spec *Spec) {
	m.info, m.limit, m.drainAt = newInfo(spec), spec.Limit, math.Inf(1)
	if spec.Drain {
		m.drain = drain{drainAt: spec.Horizon, countFrom: spec.Warmup, stationAverages: make([]averages, len(spec.Stations)), classRates: make([]float64, len(spec.Classes))}
	}
	for _, length := range spec.Day {
		m.day += length
	}
	for i, c := range spec.Classes {
		m.buildClass(i)
		m.expected += c.Population
	}
	flows := indexRange{}
	for at := range spec.Stations {
		for flows.first = flows.end; flows.end < len(spec.Flows) && spec.Flows[flows.end].Station == at; {
			flows.end++
		}
		m.buildStation(at, flows)
	}
	m.addCohorts()
	m.info.metrics = m.nameMetrics()
}

// buildStation fills in a station and its flows.
func (m *model[S, F, C]) buildStation(at int, flows indexRange) {
	spec, st := &m.info.Stations[at], &m.stations[at]
	st.discipline, st.shiftEnd, st.blocks, st.waitTarget = spec.Discipline, spec.ShiftEnd, spec.Blocks, spec.WaitTarget
	st.setServers(float64(spec.Servers))
	st.maxServers = float64(slices.Max(append([]int{spec.Servers}, spec.Staffing...)))
	st.capacity = cmp.Or(float64(spec.Capacity), math.Inf(1))
	st.flows, st.nextLine, st.shifts = flows, flows.first, m.addShifts(spec.Staffing)
	st.shift = st.shifts.first
	if spec.Discipline == RandomOrder {
		st.order, m.orders = len(m.orders), append(m.orders, randomOrder{name: fmt.Sprintf("%+q", spec.Name)})
	}
	if spec.NumberUpTo > 0 {
		st.numberShare = len(m.numberShares)
		st.numberShares = indexRange{st.numberShare, st.numberShare + spec.NumberUpTo + 2}
		m.numberShares = append(m.numberShares, make([]sim.Level, spec.NumberUpTo+2)...)
		m.numberShares[st.numberShare].Set(new(sim.Sim), 1)
	}

	owner, hasRoomWaiters := flows.first, spec.Blocks
	for i := flows.first; i < flows.end; i++ {
		class := &m.info.Classes[m.info.Flows[i].Class]
		if class.Priority != m.info.Classes[m.info.Flows[owner].Class].Priority {
			owner = i
		}
		m.buildFlow(i, owner)
		hasRoomWaiters = hasRoomWaiters || class.Population > 0 && spec.Capacity > 0
	}
	if owner > flows.first && spec.Preempt != NoPreemption && spec.Servers != Infinite {
		st.preempt, st.lastLine = spec.Preempt, int32(owner)
	}
	shares := spec.Discipline == ProcessorSharing
	st.interruptible = st.preempt != NoPreemption || st.shiftEnd != NoPreemption
	st.special = hasRoomWaiters || spec.Staffing != nil || shares || spec.NumberUpTo > 0
	st.specialEnd = shares || spec.ByClass
}

// buildFlow fills in a flow, whose line is held by the flow owner.
func (m *model[S, F, C]) buildFlow(i, owner int) {
	spec, f := &m.info.Flows[i], &m.flows[i]
	station, class := &m.info.Stations[spec.Station], &m.info.Classes[spec.Class]
	f.name = fmt.Sprintf("%+q.%+q", class.Name, station.Name)
	f.station, f.lineOwner, f.class, f.noExit = int16(spec.Station), int16(owner), spec.Class, spec.NoExit
	f.serviceTime, f.serviceSequence = m.addValues(spec.Service, true)
	f.patienceTime, f.patienceSequence = m.addValues(spec.Patience, true)
	f.impatient = spec.Patience.isSet()
	m.flows[owner].line.impatient = m.flows[owner].line.impatient || f.impatient

	exit := leave
	if class.Closed {
		exit, m.redirects = leaveAndReenter, true
	}
	f.route = m.addRoute(spec.Route, exit+destination(spec.Class), true)
	for why, r := range [numReasons]Route{lost: spec.OnLoss, baulked: spec.OnBaulk, gaveUp: spec.OnRenege} {
		f.unservedRoutes[why] = absent
		if len(r.Branches) > 0 {
			name := f.name + [numReasons]string{lost: ".loss", baulked: ".baulk", gaveUp: ".renege"}[why]
			f.unservedRoutes[why], m.redirects = len(m.unservedRoutes), true
			m.unservedRoutes = append(m.unservedRoutes, unservedRoute{route: m.addRoute(r, leave, false), name: name})
		}
	}

	f.baulking, f.classVisits = absent, absent
	if spec.Baulk != nil {
		f.baulking, m.baulkings = len(m.baulkings), append(m.baulkings, baulking{probabilities: spec.Baulk, name: f.name})
	}
	if station.ByClass {
		f.classVisits, m.classVisits = len(m.classVisits), append(m.classVisits, classVisits{})
	}
	f.special = station.Discipline == LIFO || station.Discipline == RandomOrder ||
		max(f.serviceSequence, f.patienceSequence, f.baulking, f.classVisits) != absent
}

func (m *model[S, F, C]) buildClass(i int) {
	spec, c := &m.info.Classes[i], &m.classes[i]
	c.name, c.closed, c.toEnter = fmt.Sprintf("%+q", spec.Name), spec.Closed, spec.Population
	c.enter = m.addRoute(spec.Enter, leave, false)
	c.entersBlocks = slices.ContainsFunc(spec.Enter.Branches, m.info.mayBlock)
	c.gap, c.gapSequence = m.addValues(spec.Gaps, spec.RepeatGaps)
	c.batchSize, c.batchSequence = m.addValues(spec.Batch, true)
	c.pace, c.dailyProgress = m.addPace(spec.Pace)
	c.open, c.batched = spec.Gaps.isSet() && (spec.Pace == nil || c.dailyProgress > 0), spec.Batch.isSet()
	c.special = c.batched || spec.Pace != nil || c.gapSequence != absent
}

// addValues returns the distribution of v and absent. For a sequence it adds an element to m.sequences, and
// returns its index and a distribution whose draws are to be ignored.
func (m *model[S, F, C]) addValues(v Values, repeats bool) (d random.Distribution, index int) {
	if v.Sequence == nil {
		return v.Distribution, absent
	}
	m.sequences = append(m.sequences, sequence{values: v.Sequence, repeats: repeats})
	return random.Constant(0), len(m.sequences) - 1
}

// addCohorts lists the initial customers, by class and then by station.
func (m *model[S, F, C]) addCohorts() {
	for i, f := range m.info.Flows {
		if f.Initial > 0 {
			m.initial = append(m.initial, cohort{destinationOf(i, f.Class), f.Initial})
			m.expected += f.Initial
		}
	}
	slices.SortStableFunc(m.initial, func(a, b cohort) int { return cmp.Compare(a.dest.class(), b.dest.class()) })
	for i := 1; i < len(m.initial); i++ {
		m.initial[i].upTo += m.initial[i-1].upTo
	}
}

// addRoute adds the branches of r, and returns their route. The argument exit is the destination of a
// customer who takes no branch. A customer can be blocked only if it holds a server.
func (m *model[S, F, C]) addRoute(r Route, exit destination, holdsServer bool) route {
	var branches []branch
	total := 0.0
	for _, b := range r.Branches {
		total += b.P
		branches = append(branches, branch{total, m.addDestination(b, holdsServer)})
	}
	if r.Leaves || len(branches) == 0 {
		branches = append(branches, branch{dest: exit})
	}
	if len(branches) == 1 {
		return route{1, int32(branches[0].dest)}
	}
	branches[len(branches)-1].upTo = 1
	m.branches = append(m.branches, branches...)
	return route{int32(len(branches)), int32(len(m.branches) - len(branches))}
}

// addDestination returns the destination of a branch. That is a flow if the branch has one station and
// cannot block, and otherwise a new choice.
func (m *model[S, F, C]) addDestination(b Branch, holdsServer bool) destination {
	class, blocks := m.info.Flows[b.Flows[0]].Class, m.info.mayBlock(b)
	if len(b.Flows) == 1 && (!holdsServer || !blocks) {
		return destinationOf(b.Flows[0], class)
	}
	m.choices = append(m.choices, choice{indexRange{len(m.choiceFlows), len(m.choiceFlows) + len(b.Flows)}, blocks, b.RandomTies})
	m.choiceFlows = append(m.choiceFlows, b.Flows...)
	return firstChoice + destinationOf(len(m.choices)-1, class)
}

// addShifts adds a dayInterval for each stretch of periods with the same number of servers, and returns
// their range.
func (m *model[S, F, C]) addShifts(staffing []int) indexRange {
	if staffing == nil {
		return indexRange{}
	}
	first, start := len(m.dayIntervals), 0.0
	for i, servers := range staffing {
		if i == 0 || servers != staffing[i-1] {
			m.dayIntervals = append(m.dayIntervals, dayInterval{start: start, value: float64(servers)})
		}
		start += m.info.Day[i]
		m.dayIntervals[len(m.dayIntervals)-1].end = start
	}
	return indexRange{first, len(m.dayIntervals)}
}

// addPace adds a [dayInterval] for each period with arrivals. It returns their range, and the progress
// that they make in a day, which is the sum of pace times length.
func (m *model[S, F, C]) addPace(pace []float64) (dayIntervals indexRange, total float64) {
	if pace == nil {
		return indexRange{}, 0
	}
	first, start := len(m.dayIntervals), 0.0
	for i, speed := range pace {
		end := start + m.info.Day[i]
		if speed > 0 && end > start {
			m.dayIntervals = append(m.dayIntervals, dayInterval{start, end, speed, total})
			total += float64(speed * m.info.Day[i])
		}
		start = end
	}
	return indexRange{first, len(m.dayIntervals)}, total
}

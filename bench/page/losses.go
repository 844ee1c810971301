package main

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
)

// Losses tabulates the losses: the cases of the section's other tables in which lanes are slower
// than scalar code.
func (s section) Losses() *table {
	t := newTable([]string{"in lanes", "is slower than", "at"}, "at worst")
	s.addRunLosses(t)
	s.addHoldLosses(t)
	return t
}

// addRunLosses adds the losses in the tables of runtables.go.
func (s section) addRunLosses(t *table) {
	speedupOver := func(variant string) func(workload) float64 {
		return func(w workload) float64 { return s.nsPerEvent(w, variant) / s.nsPerEvent(w, w.lanesVariant(s.isa)) }
	}
	zoo := caseList[workload]{cases: zooWorkloads(), label: workload.String}
	zoo.addLoss(t, "the zoo", "the usual simulator", speedupOver("usual"))
	zoo.addLoss(t, "the zoo", "its scalar path", speedupOver("scalar"))

	mmc := caseList[workload]{cases: mmcQueues, label: workload.String}
	mmc.addLoss(t, "`sim`", "the usual simulator", speedupOver("usual"))
	mmc.only(s.hasTuned).addLoss(t, "`sim`", "the hand-tuned simulator", speedupOver("tuned"))
	mmc.addLoss(t, "`sim`", "its scalar path", speedupOver("scalar"))
	if s.IsDefault() {
		scaling := caseList[string]{cases: s.benchmarks.subBenchmarks("Scaling"), label: func(string) string { return "one replication of M/M/1" }}
		single := scaling.only(func(name string) bool { return intParameter(name, "replications") == 1 })
		single.addLoss(t, "`sim`", "its scalar path", func(name string) float64 {
			return s.nsPerEvent(mm1, "scalar") / s.benchmarks.figure(name, "ns/event")
		})
	}
	caseList[workload]{cases: networks, label: workload.String}.addLoss(t, "a network", "its scalar path", speedupOver("scalar"))

	orders := caseList[string]{cases: pointOrders, label: func(order string) string { return order }}
	orders.addLoss(t, "Mandelbrot", "its source", func(order string) float64 {
		return s.nsPerPoint(order, "scalar") / s.nsPerPoint(order, s.isa.String())
	})
	sources := caseList[variateSource]{cases: variateSources, label: variateSource.String}
	sources.addLoss(t, "a variate", "`math/rand/v2`", func(source variateSource) float64 {
		return s.nsPerScalarVariate("math_rand") / s.nsPerVariate(source)
	})
}

// addHoldLosses adds the losses in the tables of holdtables.go.
func (s section) addHoldLosses(t *table) {
	type titledBaseline struct {
		title string
		queueImpl
	}
	addBySize := func(title, queue string, dist hold.Dist, sizes []int, baseline titledBaseline) {
		q := vectorImpl(queue, s.isa)
		atSize := func(size int) *holdComparison { return s.comparison(holdSetting{size, standardWidth, dist}) }
		timed := caseList[int]{sizes, formatInt, "events: "}.only(func(size int) bool {
			return atSize(size) != nil && slices.Contains(atSize(size).queues, q)
		})
		timed.addLoss(t, title, baseline.title, func(size int) float64 { return atSize(size).speedup(q, baseline.queueImpl) })
	}
	tuned := titledBaseline{"the tuned heap", tunedHeap}
	for _, baseline := range []titledBaseline{{"`container/heap`", containerHeap}, tuned} {
		for _, dist := range dists {
			addBySize("`auto` with "+code(dist.String()), calendar.Auto, dist, allSizes, baseline)
		}
		if !s.IsDetailed() {
			continue
		}
		for _, queue := range handScheduledQueues(1) {
			addBySize(code(queue), queue, hold.Exponential, allSizes, baseline)
		}
		for _, size := range widthSizes {
			caseList[int]{widths, formatInt, "lanes: "}.addLoss(t, "`auto` at "+formatEvents(size), baseline.title, func(width int) float64 {
				return s.comparison(holdSetting{size, width, hold.Exponential}).speedup(s.auto(), baseline.queueImpl)
			})
		}
	}
	for _, queue := range unifiedQueues() {
		addBySize(code(queue), queue, hold.Exponential, unifiedSizes, titledBaseline{"its source", scalarImpl(queue)})
		addBySize(code(queue), queue, hold.Exponential, unifiedSizes, tuned)
	}
}

// A caseList holds the cases along one side of a table, such as its models or its sizes.
type caseList[Case any] struct {
	cases []Case
	label func(Case) string
	// quantity is empty unless the cases are numbers. It then says what they count, as in
	// "events: ", and three or more consecutive losses are shortened to a range.
	quantity string
}

// only returns the list of the cases for which keep reports true.
func (l caseList[Case]) only(keep func(Case) bool) caseList[Case] {
	l.cases = slices.DeleteFunc(slices.Clone(l.cases), func(c Case) bool { return !keep(c) })
	return l
}

// addLoss adds a row to t that lists the cases whose speed-up is below 1, if there are any.
// title names the code in lanes, and baseline the scalar code that it is compared with.
func (l caseList[Case]) addLoss(t *table, title, baseline string, speedup func(Case) float64) {
	var labels, consecutive []string
	flush := func() {
		if len(consecutive) >= 3 && l.quantity != "" {
			consecutive = []string{consecutive[0] + " to " + consecutive[len(consecutive)-1]}
		}
		labels, consecutive = append(labels, consecutive...), nil
	}
	worst := 1.0
	for _, c := range l.cases {
		if ratio := speedup(c); ratio < 1 {
			consecutive, worst = append(consecutive, l.label(c)), min(worst, ratio)
		} else {
			flush()
		}
	}
	flush()
	if labels != nil {
		t.add(title, baseline, l.quantity+strings.Join(labels, "; "), formatSpeedup(worst))
	}
}

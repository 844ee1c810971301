package main

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
)

// Losses tabulates the cases of the other tables in which lanes are slower than scalar code.
func (p *page) Losses() *table {
	t := newTable([]string{"in lanes", "is slower than", "at"}, "at worst")
	for _, isa := range p.ISAs {
		p.zooLosses(t, isa)
		p.runLosses(t, isa)
		p.holdLosses(t, isa)
	}
	return t
}

func (p *page) runLosses(t *table, isa cpufeat.ISA) {
	over := func(way string) func(workload) float64 {
		return func(w workload) float64 { return p.event(w, way) / p.event(w, isa.String()) }
	}
	few := slices.DeleteFunc(slices.Clone(simulations), func(w workload) bool { return !p.ran(w, "tuned") })
	named := axis[workload]{label: workload.String}
	named.addLoss(t, on("`sim`", isa), "the usual simulator", simulations, over("usual"))
	named.addLoss(t, on("`sim`", isa), "the hand-tuned simulator", few, over("tuned"))
	named.addLoss(t, on("`sim`", isa), "its scalar path", simulations, over("scalar"))
	if isa == p.ISAs[0] {
		alone := slices.DeleteFunc(p.benchmarks.below("Scaling"), func(name string) bool { return numberIn(name, "replications") != 1 })
		axis[string]{label: func(string) string { return "one replication of M/M/1" }}.addLoss(t, on("`sim`", isa), "its scalar path", alone,
			func(name string) float64 { return p.event(mm1, "scalar") / p.benchmarks.figure(name, "ns/event") })
	}
	named.addLoss(t, on("a network", isa), "its scalar path", networks, over("scalar"))
	axis[string]{label: func(order string) string { return order }}.addLoss(t, on("Mandelbrot", isa), "its source", orders,
		func(order string) float64 { return p.point(order, "scalar") / p.point(order, isa.String()) })
	axis[source]{label: source.String}.addLoss(t, on("a variate", isa), "`math/rand/v2`", laneSources,
		func(s source) float64 { return p.scalarVariate("math_rand") / p.variate(s, isa) })
}

func (p *page) holdLosses(t *table, isa cpufeat.ISA) {
	bySize, byWidth := axis[int]{count, "events: "}, axis[int]{count, "lanes: "}
	sizeLoss := func(what, queue string, dist hold.Dist, sizes []int, title string, rival subject) {
		s := inLanes(queue, isa)
		timed := slices.DeleteFunc(slices.Clone(sizes), func(size int) bool {
			c := p.contest(model{size, usualWidth, dist})
			return c == nil || !slices.Contains(c.entrants, s)
		})
		bySize.addLoss(t, on(what, isa), title, timed, func(size int) float64 { return p.contest(model{size, usualWidth, dist}).speedup(s, rival) })
	}
	for _, rival := range []struct {
		title string
		subject
	}{{"`container/heap`", container}, {"the tuned heap", tuned}} {
		for _, dist := range dists {
			sizeLoss("`auto` with "+code(dist.String()), calendar.Auto, dist, allSizes, rival.title, rival.subject)
		}
		for _, queue := range kernelQueues(1) {
			sizeLoss(code(queue), queue, hold.Exponential, allSizes, rival.title, rival.subject)
		}
		if !slices.Contains(p.vectorISAs(), isa) {
			continue
		}
		for _, size := range widthSizes {
			byWidth.addLoss(t, on("`auto` at "+events(size), isa), rival.title, widths, func(width int) float64 {
				return p.contest(model{size, width, hold.Exponential}).speedup(inLanes(calendar.Auto, isa), rival.subject)
			})
		}
	}
	for _, queue := range unifiedQueues() {
		sizeLoss(code(queue), queue, hold.Exponential, unifiedSizes, "its source", asScalar(queue))
		sizeLoss(code(queue), queue, hold.Exponential, unifiedSizes, "the tuned heap", tuned)
	}
}

// An axis names the cases along one side of a table.
type axis[Case any] struct {
	label    func(Case) string
	quantity string // if the cases are numbers, of which three or more in a row make a range
}

// addLoss adds a row if any case has a speed-up below 1.
func (a axis[Case]) addLoss(t *table, what, rival string, cases []Case, speedup func(Case) float64) {
	var lost, run []string
	endRun := func() {
		if len(run) >= 3 && a.quantity != "" {
			run = []string{run[0] + " to " + run[len(run)-1]}
		}
		lost, run = append(lost, run...), nil
	}
	worst := 1.0
	for _, c := range cases {
		if ratio := speedup(c); ratio < 1 {
			run, worst = append(run, a.label(c)), min(worst, ratio)
		} else {
			endRun()
		}
	}
	if endRun(); lost != nil {
		t.add(what, rival, a.quantity+strings.Join(lost, "; "), times(worst))
	}
}

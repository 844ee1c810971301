package main

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/queue/linked"
)

// The axes of the tables of holds.
var (
	dists        = []hold.Dist{hold.Exponential, hold.Erlang4, hold.H2}
	mainSizes    = []int{10, 100, 1000, 10_000}
	allSizes     = []int{1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, largest.size}
	unifiedSizes = []int{10, 100, 1000}
	widths       = []int{1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 512}
	widthSizes   = []int{1, 10, 100, 10_000}

	largest = usual(100_000)
)

// isUnified reports whether unify has made a queue's vector form from plain Go.
func isUnified(queue string) bool {
	q, _ := calendar.New(queue, 1, 0)
	return measure.InLanes(queue) && linked.ScalarOf(q) != nil
}

func unifiedQueues() []string {
	return slices.DeleteFunc(calendar.Names(), func(queue string) bool { return !isUnified(queue) })
}

// kernelQueues returns the queues with hand-written kernels that are worth timing at a size.
func kernelQueues(size int) []string {
	return slices.DeleteFunc(measure.Practical(size), func(queue string) bool { return !measure.InLanes(queue) || isUnified(queue) })
}

func (p *page) enterQueues() {
	for _, size := range mainSizes {
		for _, dist := range dists {
			p.enter(model{size, usualWidth, dist}, calendar.Auto, p.ISAs)
		}
	}
	for _, size := range allSizes {
		for _, queue := range append([]string{calendar.Auto}, kernelQueues(size)...) {
			p.enter(usual(size), queue, p.vectorISAs())
		}
	}
	for _, size := range unifiedSizes {
		for _, queue := range unifiedQueues() {
			p.enter(usual(size), queue, p.vectorISAs())
		}
	}
	for _, size := range widthSizes {
		for _, width := range widths {
			p.enter(model{size, width, hold.Exponential}, calendar.Auto, p.vectorISAs())
		}
	}
}

// Width returns the lanes of all tables but that by width.
func (p *page) Width() int { return usualWidth }

func events(size int) string {
	if size == 1 {
		return "1 event"
	}
	return count(size) + " events"
}

// Holds tabulates auto by distribution, ISA and size.
func (p *page) Holds() *table {
	t := newTable([]string{"increments", "by"}, each(mainSizes, events)...)
	for _, dist := range dists {
		row := func(first, by string, cell func(*contest) string) {
			t.add(each(mainSizes, func(size int) string { return cell(p.contest(model{size, usualWidth, dist})) }, first, by)...)
		}
		row(code(dist.String()), code(baseline.Container.Title), func(c *contest) string { return number(c.ns.of(container)) })
		row("", baseline.Tuned.Title, func(c *contest) string { return number(c.ns.of(tuned)) })
		for _, isa := range p.ISAs {
			row("", "`auto`, "+isa.String(), func(c *contest) string { return c.cell(inLanes(calendar.Auto, isa)) })
		}
	}
	for _, isa := range p.Absent() {
		t.add("all", "`auto`, "+isa.String(), notMeasured)
	}
	return t
}

// BySize has a table for each ISA.
func (p *page) BySize() (tables []*table) {
	queues := kernelQueues(1)
	for _, isa := range p.vectorISAs() {
		t := newTable(nil, append(each(queues, code, "events, "+isa.String()), "`auto`", "`auto` over the best")...)
		for _, size := range allSizes {
			c, auto, timed := p.contest(usual(size)), inLanes(calendar.Auto, isa), kernelQueues(size)
			var ns []float64
			row := each(queues, func(queue string) string {
				if !slices.Contains(timed, queue) {
					return ""
				}
				ns = append(ns, c.ns.of(inLanes(queue, isa)))
				return number(ns[len(ns)-1])
			}, count(size)+p.dagger(c.model))
			t.add(append(row, c.cell(auto), fmt.Sprintf("%.2f", c.ns.of(auto)/slices.Min(ns)))...)
		}
		tables = append(tables, t)
	}
	return tables
}

// ByWidth has a table for each ISA.
func (p *page) ByWidth() (tables []*table) {
	for _, isa := range p.vectorISAs() {
		t := newTable(nil, each(widthSizes, events, "lanes, "+isa.String())...)
		for _, width := range widths {
			t.add(each(widthSizes, func(size int) string {
				m := model{size, width, hold.Exponential}
				return p.contest(m).cell(inLanes(calendar.Auto, isa)) + p.dagger(m)
			}, count(width))...)
		}
		tables = append(tables, t)
	}
	return tables
}

// dagger marks a model whose events do not fit the cache.
func (p *page) dagger(m model) string {
	if p.Cache > 0 && m.bytes() > p.Cache {
		return " †"
	}
	return ""
}

// UnifiedQueues tabulates them against their own source and the tuned heap.
func (p *page) UnifiedQueues() *table {
	t := newTable([]string{"queue"}, each(unifiedSizes, events)...)
	for _, queue := range unifiedQueues() {
		for _, isa := range p.vectorISAs() {
			t.add(each(unifiedSizes, func(size int) string {
				ns := p.contest(usual(size)).ns
				return against(ns.of(inLanes(queue, isa)), ns.of(asScalar(queue)), ns.of(tuned))
			}, on(code(queue), isa))...)
		}
	}
	return t
}

func on(what string, isa cpufeat.ISA) string { return what + ", " + isa.String() }

package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// The rows and columns of the tables of holds. Each comment names the method whose table uses the list.
var (
	dists        = []hold.Dist{hold.Exponential, hold.Erlang4, hold.H2}                   // Holds
	mainSizes    = []int{10, 100, 1000, 10_000}                                           // Holds
	allSizes     = []int{1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, largestSetting.size} // BySize
	widths       = []int{1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 512}                    // ByWidth
	widthSizes   = []int{1, 10, 100, 10_000}                                              // ByWidth
	unifiedSizes = []int{10, 100, 1000}                                                   // UnifiedQueues

	largestSetting = standardSetting(100_000)
)

// isUnified reports whether unify has generated the queue's vector form from plain Go.
func isUnified(queue string) bool {
	q, _ := calendar.New(queue, 1, 0)
	return measure.InLanes(queue) && adapter.ScalarOf(q) != nil
}

func unifiedQueues() []string {
	return slices.DeleteFunc(calendar.Names(), func(queue string) bool { return !isUnified(queue) })
}

// handScheduledQueues returns the queues with hand-scheduled kernels that are worth timing at
// a size. At size 1 that is all of them.
func handScheduledQueues(size int) []string {
	return slices.DeleteFunc(measure.Practical(size), func(queue string) bool { return !measure.InLanes(queue) || isUnified(queue) })
}

// planHoldTables plans the timings that the tables of this file need.
func (m *measurements) planHoldTables() {
	for _, size := range mainSizes {
		for _, dist := range dists {
			m.planHolds(holdSetting{size, standardWidth, dist}, calendar.Auto, m.ISAs)
		}
	}
	for _, size := range allSizes {
		for _, queue := range append([]string{calendar.Auto}, handScheduledQueues(size)...) {
			m.planHolds(standardSetting(size), queue, m.detailedISAs())
		}
	}
	for _, size := range unifiedSizes {
		for _, queue := range unifiedQueues() {
			m.planHolds(standardSetting(size), queue, m.detailedISAs())
		}
	}
	for _, size := range widthSizes {
		for _, width := range widths {
			m.planHolds(holdSetting{size, width, hold.Exponential}, calendar.Auto, m.detailedISAs())
		}
	}
}

// auto returns the queue that calendar.Auto names, on the section's ISA.
func (s section) auto() queueImpl { return vectorImpl(calendar.Auto, s.isa) }

// Holds tabulates calendar.Auto, container/heap and the tuned heap by distribution and size.
func (s section) Holds() *table {
	t := newTable([]string{"increments", "queue"}, mapToStrings(mainSizes, formatEvents)...)
	for _, dist := range dists {
		addRow := func(distTitle, queueTitle string, cell func(*holdComparison) string) {
			atSize := func(size int) string { return cell(s.comparison(holdSetting{size, standardWidth, dist})) }
			t.add(mapToStrings(mainSizes, atSize, distTitle, queueTitle)...)
		}
		addRow(code(dist.String()), code(baseline.Container.Title), func(c *holdComparison) string { return formatFigure(c.ns(containerHeap)) })
		addRow("", baseline.Tuned.Title, func(c *holdComparison) string { return formatFigure(c.ns(tunedHeap)) })
		addRow("", code(calendar.Auto), func(c *holdComparison) string { return c.cell(s.auto()) })
	}
	return t
}

// BySize tabulates the queues with hand-scheduled kernels, and calendar.Auto, by size.
func (s section) BySize() *table {
	queues := handScheduledQueues(1)
	t := newTable(nil, append(mapToStrings(queues, code, "events"), "`auto`", "`auto` over the best")...)
	for _, size := range allSizes {
		c := s.comparison(standardSetting(size))
		row, best := []string{formatInt(size) + s.cacheMark(c.holdSetting)}, math.Inf(1)
		for _, queue := range queues {
			cell := ""
			if q := vectorImpl(queue, s.isa); slices.Contains(c.queues, q) {
				cell, best = formatFigure(c.ns(q)), min(best, c.ns(q))
			}
			row = append(row, cell)
		}
		t.add(append(row, c.cell(s.auto()), fmt.Sprintf("%.2f", c.ns(s.auto())/best))...)
	}
	return t
}

// ByWidth tabulates calendar.Auto by width and size.
func (s section) ByWidth() *table {
	t := newTable(nil, mapToStrings(widthSizes, formatEvents, "lanes")...)
	for _, width := range widths {
		t.add(mapToStrings(widthSizes, func(size int) string {
			setting := holdSetting{size, width, hold.Exponential}
			return s.comparison(setting).cell(s.auto()) + s.cacheMark(setting)
		}, formatInt(width))...)
	}
	return t
}

// cacheMark returns a dagger if the setting's events do not fit in the last-level cache.
func (s section) cacheMark(setting holdSetting) string {
	if s.Cache > 0 && setting.bytes() > s.Cache {
		return " †"
	}
	return ""
}

// UnifiedQueues tabulates the queues that unify generates against their own source and the
// tuned heap.
func (s section) UnifiedQueues() *table {
	t := newTable([]string{"queue"}, mapToStrings(unifiedSizes, formatEvents)...)
	for _, queue := range unifiedQueues() {
		t.add(mapToStrings(unifiedSizes, func(size int) string {
			c := s.comparison(standardSetting(size))
			return withSpeedups(c.ns(vectorImpl(queue, s.isa)), c.ns(scalarImpl(queue)), c.ns(tunedHeap))
		}, code(queue))...)
	}
	return t
}

package qnet

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lockstep/lockstep/internal/text/plural"
)

// Validate returns the first problem in a network as an [*Error], or nil if the network is valid.
func (n Network) Validate() error {
	_, err := n.graph()
	return err
}

// A subject is the station or class that an error is about. The zero subject is the whole network.
type subject struct {
	key   []string // the start of Error.Key
	label string   // the start of Error.Message
}

func subjectOf(kind string, index int, name string) subject {
	return subject{[]string{kind, strconv.Itoa(index)}, fmt.Sprintf("%s %.*q: ", kind, MaxName, name)}
}

func (s subject) errorAt(key []string, message string) *Error {
	return &Error{slices.Concat(s.key, key), s.label + message}
}

// A checker validates a network, and keeps the first error that it finds.
type checker struct {
	Network
	subject
	err               *Error
	index, classIndex map[string]int // the index of each station and class, by its name

	// These are totals over the classes so far, each of which has a limit.
	services, branches, population, initial, baulkValues, sequenceValues int
	initialAt                                                            map[string]int // by station

	changedTo map[string]bool // the classes that another class's route names; see isChangedTo
}

// reject records an error about the current subject, unless there is an error already. The parts of key
// continue [Error.Key].
func (c *checker) reject(message string, key ...string) {
	if c.err == nil {
		c.err = c.errorAt(key, message)
	}
}

// require rejects the value of a dotted key unless ok is true. The argument instead says what value to
// use.
func require[T int | float64](c *checker, ok bool, key string, value T, instead string) {
	if !ok {
		c.reject(fmt.Sprintf("%s is %v; use %s", key, value, instead), strings.Split(key, ".")...)
	}
}

func isTime(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

// graph validates the network, and returns its graph.
func (n Network) graph() (*graph, error) {
	c := &checker{Network: n, index: map[string]int{}, classIndex: map[string]int{}}
	c.checkWhole()
	if c.err != nil {
		return nil, c.err
	}
	for i, s := range n.Stations {
		c.begin("station", i, s.Name, c.index)
		c.checkStation(s)
	}
	for i, class := range n.Classes { // a route may name a later class
		c.begin("class", i, class.Name, c.classIndex)
	}
	for i := range n.Classes {
		c.subject = subjectOf("class", i, n.Classes[i].Name)
		c.checkClass(&n.Classes[i])
	}
	if c.err != nil {
		return nil, c.err
	}
	g := newGraph(n, c.index, c.classIndex)
	for _, check := range []func() *Error{g.checkServices, g.checkPopulations, g.checkMetricNames, g.checkInstantCycles} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// checkWhole checks what belongs to no station or class: their numbers, the day and the percentiles.
func (c *checker) checkWhole() {
	count := func(key, things string, n, low, high int) {
		if n < low || n > high {
			c.reject(fmt.Sprintf("the network has %d %s; give it %d to %d", n, things, low, high), strings.Split(key, ".")...)
		}
	}
	count("station", "stations", len(c.Stations), 1, MaxStations)
	count("class", "classes", len(c.Classes), 1, MaxClasses)
	count("day", "periods", len(c.Day), 0, maxPeriods)
	count("run.percentiles", "percentiles", len(c.Percentiles), 0, maxPercentiles)
	if c.err != nil {
		return
	}
	day := 0.0
	for _, length := range c.Day {
		day += length
		if !(length > 0 && isTime(day)) {
			c.reject(fmt.Sprintf("a period of the day has the length %v; use a positive one, and keep their sum finite", length), "day", "periods")
		}
	}
	for i, p := range c.Percentiles {
		if !(p >= 0 && p <= 100) || slices.Contains(c.Percentiles[:i], p) {
			c.reject(fmt.Sprintf("percentiles has %v; use numbers from 0 to 100, each once", p), "run", "percentiles")
		}
	}
}

// begin makes a station or class the current subject. It checks the name, and records it in names, which
// maps each name so far to its index.
func (c *checker) begin(kind string, index int, name string, names map[string]int) {
	c.subject = subjectOf(kind, index, name)
	_, taken := names[name]
	names[name] = index
	switch {
	case strings.TrimSpace(name) == "":
		c.label = fmt.Sprintf("%s number %d ", kind, index+1)
		c.reject("has no name; give it one", "name")
	case len(name) > MaxName:
		c.reject(fmt.Sprintf("its name has %d bytes; use at most %d", len(name), MaxName), "name")
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		c.reject("its name has a control character, or is not UTF-8; use plain text", "name")
	case taken:
		c.reject(fmt.Sprintf("an earlier %s has that name; give each its own", kind), "name")
	}
}

func (c *checker) checkStation(s Station) {
	if s.Staffing == nil {
		require(c, s.Servers >= 1, "servers", s.Servers, `1 or more, or "inf"`)
		require(c, s.Servers <= MaxCount || s.Servers == Infinite, "servers", s.Servers, fmt.Sprint("at most ", MaxCount, `, or "inf"`))
		require(c, s.Capacity <= 0 || s.Capacity >= s.Servers || s.Servers == Infinite, "capacity", s.Capacity,
			fmt.Sprintf("at least its %d servers, since it counts those in service too", s.Servers))
	} else {
		require(c, s.Servers == 0, "servers", s.Servers, "0 beside a staffing")
		c.checkPeriods("servers", len(s.Staffing))
		for _, servers := range s.Staffing {
			require(c, servers >= 0 && servers <= MaxCount || servers == Infinite, "servers", servers, fmt.Sprint("0 to ", MaxCount, `, or "inf", in each period`))
		}
	}
	require(c, s.Capacity >= 0 && s.Capacity <= MaxCount, "capacity", s.Capacity, fmt.Sprint("1 to ", MaxCount, ", or leave it out"))
	require(c, s.Preempt >= NoPreemption && s.Preempt <= Restart, "preempt", int(s.Preempt), "NoPreemption, Resume or Restart")
	require(c, isTime(s.WaitTarget), "wait_target", s.WaitTarget, "a finite time of 0 or more")
	require(c, s.ShiftEnd >= NoPreemption && s.ShiftEnd <= Restart, "shift_end", int(s.ShiftEnd), "NoPreemption, Resume or Restart")
	require(c, s.Discipline >= FIFO && s.Discipline <= ProcessorSharing, "discipline", int(s.Discipline), "FIFO, LIFO, RandomOrder or ProcessorSharing")
	require(c, s.NumberUpTo >= 0 && s.NumberUpTo <= maxNumberUpTo, "number_up_to", s.NumberUpTo, fmt.Sprint("1 to ", maxNumberUpTo, ", or leave it out"))
	if s.Discipline == ProcessorSharing && s.Preempt != NoPreemption {
		c.reject("processor sharing serves everybody at once, so nobody can be preempted; remove preempt, or use another discipline", "preempt")
	}
	if s.Discipline == ProcessorSharing && s.ShiftEnd != NoPreemption {
		c.reject("with processor sharing, the end of a shift slows all services and interrupts none; remove shift_end, or use another discipline", "shift_end")
	}
}

// checkPeriods checks that a key has as many values as the day has periods.
func (c *checker) checkPeriods(key string, values int) {
	switch {
	case len(c.Day) == 0:
		c.reject(key+" changes by period, but the network has no day; give the lengths of its periods", key)
	case values != len(c.Day):
		c.reject(fmt.Sprintf("%s has %s, and the day has %s; give one for each", key, plural.Count(values, "value"), plural.Count(len(c.Day), "period")), key)
	}
}

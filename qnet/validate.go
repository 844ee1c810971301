package qnet

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/random"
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
	err                *Error
	index              map[string]int // the index of each station, by its name
	services, branches int            // the counts so far, against maxServices and maxBranches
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
	c := &checker{Network: n, index: map[string]int{}}
	c.checkWhole()
	if c.err != nil {
		return nil, c.err
	}
	for i, s := range n.Stations {
		c.begin("station", i, s.Name, c.index)
		c.checkStation(s)
	}
	classes, population := map[string]int{}, 0
	for i, class := range n.Classes {
		c.begin("class", i, class.Name, classes)
		c.checkSource(class)
		c.checkVisits(class)
		population += class.Population
		if population > MaxCount {
			c.reject(fmt.Sprintf("the populations so far sum to %d; keep them to %d", population, MaxCount), "population")
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	g := newGraph(n, c.index)
	for i, class := range n.Classes {
		for at, s := range n.Stations {
			if _, served := class.Service[s.Name]; g.reached[i][at] && !served {
				return nil, subjectOf("class", i, class.Name).errorAt([]string{"service", s.Name},
					fmt.Sprintf("it can reach station %q, but has no service time there; give it service.%[1]s", s.Name))
			}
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
			require(c, servers >= 0 && servers <= MaxCount, "servers", servers, fmt.Sprint("0 to ", MaxCount, " in each period"))
		}
	}
	require(c, s.Capacity >= 0 && s.Capacity <= MaxCount, "capacity", s.Capacity, fmt.Sprint("1 to ", MaxCount, ", or leave it out"))
	require(c, s.Preempt >= NoPreemption && s.Preempt <= Restart, "preempt", int(s.Preempt), "NoPreemption, Resume or Restart")
	require(c, isTime(s.WaitTarget), "wait_target", s.WaitTarget, "a finite time of 0 or more")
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

// checkSource checks how a class's customers enter the network.
func (c *checker) checkSource(class Class) {
	require(c, class.Population >= 0 && class.Population <= MaxCount, "population", class.Population, fmt.Sprint("1 to ", MaxCount))
	switch open := isSet(class.Arrivals); {
	case open && class.Population > 0:
		c.reject("it has both arrivals and a population; keep arrivals for an open class, or the population for a closed one", "population")
	case open:
		c.checkDistribution(class.Arrivals, true, "arrivals")
	case class.Population == 0:
		c.reject("it has no customers; give it arrivals, or a population of 1 or more", "population")
	case class.Pace != nil:
		c.reject("a closed class has no arrivals to pace; remove pace", "pace")
	case isSet(class.Batch):
		c.reject("a closed class has no arrivals to batch; remove batch", "batch")
	}
	if isSet(class.Batch) {
		c.checkDistribution(class.Batch, true, "batch")
		require(c, !(class.Batch.Mean() > MaxCount), "batch", class.Batch.Mean(), fmt.Sprint("a mean of at most ", MaxCount))
	}
	if class.Pace != nil {
		c.checkPeriods("pace", len(class.Pace))
	}
	total := 0.0
	for i, speed := range class.Pace[:min(len(class.Pace), len(c.Day))] {
		total += float64(speed * c.Day[i])
		require(c, speed >= 0 && isTime(total), "pace", speed, "0 or more in each period, and keep the day's total finite")
	}
	c.checkRoute(class.Enter, "enter")
	if len(class.Enter) == 0 {
		c.reject("enter is missing; name the station at which it starts", "enter")
	}
	if class.Enter.leaving() > 0 {
		c.reject(fmt.Sprintf("the probabilities of enter sum to %.12g; make them sum to 1", class.Enter.sum()), "enter")
	}
}

// checkVisits checks a class's service times, patience and routes.
func (c *checker) checkVisits(class Class) {
	c.services += len(class.Service)
	if c.services > maxServices {
		c.reject(fmt.Sprintf("the classes so far have %d service times; keep them to %d", c.services, maxServices), "service")
	}
	eachByName(c, "service", class.Service, func(d random.Distribution, key ...string) { c.checkDistribution(d, false, key...) })
	eachByName(c, "patience", class.Patience, func(d random.Distribution, key ...string) { c.checkDistribution(d, false, key...) })
	eachByName(c, "route", class.Route, c.checkRoute)
}

// eachByName checks one of the maps of a class, whose key in the model file is key. It checks that each
// name is a station, and calls check with the value and its path. The names are sorted, so that the
// first error is always the same.
func eachByName[T Route | random.Distribution](c *checker, key string, values map[string]T, check func(T, ...string)) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		c.checkKnown(name, key, name)
		check(values[name], key, name)
	}
}

func (c *checker) checkKnown(name string, key ...string) {
	if _, known := c.index[name]; !known {
		c.reject(fmt.Sprintf("%s names the station %q, which the network does not have", key[0], name), key...)
	}
}

func (c *checker) checkDistribution(d random.Distribution, needsPositiveMean bool, key ...string) {
	switch mean := d.Mean(); {
	case d.Err() != nil:
		c.reject(fmt.Sprintf("%s: %v", strings.Join(key, "."), d.Err()), key...)
	case needsPositiveMean && mean <= 0:
		c.reject(fmt.Sprintf("%s has the mean %v; use a positive one", strings.Join(key, "."), mean), key...)
	case mean < 0:
		c.reject(fmt.Sprintf("%s has the mean %v; use 0 or more", strings.Join(key, "."), mean), key...)
	}
}

func (c *checker) checkRoute(r Route, key ...string) {
	name := strings.Join(key, ".")
	for _, b := range r {
		if len(b.To) == 0 {
			c.reject(name+" has a branch without a station; name at least one", key...)
			return
		}
		c.branches += len(b.To)
		if c.branches > maxBranches {
			c.reject(fmt.Sprintf("the routes so far name stations over %d times; use fewer branches", maxBranches), key...)
			return
		}
		for _, to := range b.To {
			c.checkKnown(to, append(slices.Clip(key), to)...)
		}
		if !(b.P >= 0 && b.P <= 1) {
			c.reject(fmt.Sprintf("%s gives %q the probability %v; use 0 to 1", name, b.To[0], b.P), append(slices.Clip(key), b.To[0])...)
		}
	}
	if r.sum() > 1+roundingTolerance {
		c.reject(fmt.Sprintf("the probabilities of %s sum to %.12g; make them sum to at most 1", name, r.sum()), key...)
	}
}

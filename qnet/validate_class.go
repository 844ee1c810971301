package qnet

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/random"
)

// checkClass checks what can be said of a class without following its routes.
func (c *checker) checkClass(class *Class) {
	c.checkSource(class)
	c.checkArrivals(class)
	c.checkEnter(class)
	c.checkInitial(class)
	c.services += len(class.Service) + len(class.Sequences.Service)
	if c.services > maxServices {
		c.reject(fmt.Sprintf("the classes so far have %d service times; keep them to %d", c.services, maxServices), "service")
	}
	c.checkTimes("service", class.Service, class.Sequences.Service)
	c.checkTimes("patience", class.Patience, class.Sequences.Patience)
	eachByName(c, "baulk", class.Baulk, c.checkBaulk)
	for _, table := range class.routeTables() {
		eachByName(c, table.key, table.routes, c.checkRoute)
	}
	c.population += class.Population
	if c.population > MaxCount {
		c.reject(fmt.Sprintf("the populations so far sum to %d; keep them to %d", c.population, MaxCount), "population")
	}
}

// checkSource checks that a class has customers, and is not both open and closed.
func (c *checker) checkSource(class *Class) {
	require(c, class.Population >= 0 && class.Population <= MaxCount, "population", class.Population, fmt.Sprint("1 to ", MaxCount))
	kind := "a class without arrivals has none"
	if class.Population > 0 {
		kind = "a closed class has no arrivals"
	}
	switch {
	case class.hasArrivals() && class.Population > 0:
		c.reject("it has both arrivals and a population; keep arrivals for an open class, or the population for a closed one", "population")
	case class.hasArrivals():
	case class.Population > 0 && len(class.Initial) > 0:
		c.reject("a closed class has no initial customers, as its whole population enters at time 0; remove initial", "initial")
	case !class.hasOwnCustomers() && !c.isChangedTo(class.Name):
		c.reject("it has no customers; give it arrivals, or a population of 1 or more, or initial customers, or let another class change to it", "population")
	case class.Pace != nil:
		c.reject(kind+" to pace; remove pace", "pace")
	case isSet(class.Batch) || class.Sequences.Batch != nil:
		c.reject(kind+" to batch; remove batch", "batch")
	}
}

// isChangedTo reports whether a route of another class names the class.
func (c *checker) isChangedTo(class string) bool {
	if c.changedTo == nil {
		c.changedTo = c.classesChangedTo()
	}
	return c.changedTo[class]
}

// checkArrivals checks the gaps, batches and pace of a class.
func (c *checker) checkArrivals(class *Class) {
	switch q := &class.Sequences; {
	case q.Arrivals != nil:
		c.checkSequence(q.Arrivals, isSet(class.Arrivals), "arrivals")
		if q.RepeatArrivals && sumOf(q.Arrivals) == 0 {
			c.reject("the gaps of arrivals are all 0, so they would repeat for ever at time 0; make one positive, or do not repeat them", "arrivals")
		}
	case q.RepeatArrivals:
		c.reject("it repeats its arrivals, but has no sequence of them; give it one, or do not repeat them", "arrivals")
	case isSet(class.Arrivals):
		c.checkDistribution(class.Arrivals, true, "arrivals")
	}
	batch := class.Batch
	if class.Sequences.Batch != nil {
		c.checkSequence(class.Sequences.Batch, isSet(batch), "batch")
		batch = standIn(class.Sequences.Batch)
	}
	if isSet(batch) {
		c.checkDistribution(batch, true, "batch")
		require(c, !(batch.Mean() > MaxCount), "batch", batch.Mean(), fmt.Sprint("a mean of at most ", MaxCount))
	}
	if class.Pace != nil {
		c.checkPeriods("pace", len(class.Pace))
	}
	total := 0.0
	for i, speed := range class.Pace[:min(len(class.Pace), len(c.Day))] {
		total += float64(speed * c.Day[i])
		require(c, speed >= 0 && isTime(total), "pace", speed, "0 or more in each period, and keep the day's total finite")
	}
}

func (c *checker) checkEnter(class *Class) {
	for i, b := range class.Enter {
		if b.Class != "" {
			c.reject(fmt.Sprintf("enter changes the class to %q, which only a route from a station can do; give that class arrivals of its own", b.Class),
				"enter", strconv.Itoa(i), "class")
		}
	}
	c.checkRoute(class.Enter, "enter")
	switch {
	case len(class.Enter) == 0 && class.enters():
		c.reject("enter is missing; name the station at which it starts", "enter")
	case len(class.Enter) > 0 && class.Enter.leaving() > 0:
		c.reject(fmt.Sprintf("the probabilities of enter sum to %.12g; make them sum to 1", class.Enter.sum()), "enter")
	}
}

func (c *checker) checkInitial(class *Class) {
	eachByName(c, "initial", class.Initial, func(customers int, key ...string) {
		name := key[1]
		if customers < 0 || customers > MaxCount {
			c.reject(fmt.Sprintf("initial.%s is %d; use 0 to %d", name, customers, MaxCount), key...)
			return
		}
		if c.initialAt == nil {
			c.initialAt = map[string]int{}
		}
		c.initial += customers
		c.initialAt[name] += customers
		if capacity := c.Stations[c.index[name]].Capacity; capacity > 0 && c.initialAt[name] > capacity {
			c.reject(fmt.Sprintf("the classes so far have %d initial customers at station %q, whose capacity is %d; use fewer, or raise the capacity",
				c.initialAt[name], name, capacity), key...)
		}
		if c.initial > MaxCount {
			c.reject(fmt.Sprintf("the classes so far have %d initial customers; keep them to %d", c.initial, MaxCount), key...)
		}
	})
}

// checkTimes checks the service times or the patience of a class, whose key in the model file is key.
func (c *checker) checkTimes(key string, distributions map[string]random.Distribution, sequences map[string][]float64) {
	eachByName(c, key, sequences, func(values []float64, key ...string) {
		_, both := distributions[key[1]]
		c.checkSequence(values, both, key...)
	})
	eachByName(c, key, distributions, func(d random.Distribution, key ...string) { c.checkDistribution(d, false, key...) })
}

// eachByName checks one of the maps of a class, whose key in the model file is key. It checks that each
// name is a station, and calls check with the value and its path. The names are sorted, so that the
// first error is always the same.
func eachByName[T Route | random.Distribution | []float64 | int](c *checker, key string, values map[string]T, check func(T, ...string)) {
	if len(values) == 0 {
		return
	}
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

// checkSequence checks a sequence. The argument hasDistribution says that the class also has the
// distribution which the sequence replaces.
func (c *checker) checkSequence(values []float64, hasDistribution bool, key ...string) {
	name := strings.Join(key, ".")
	c.sequenceValues += len(values)
	switch {
	case c.err != nil: // the sequences may be far too long to read
	case hasDistribution:
		c.reject(name+" has both a distribution and a sequence; keep one", key...)
	case len(values) == 0:
		c.reject(name+" has an empty sequence; give it at least one value", key...)
	case c.sequenceValues > maxSequenceValues:
		c.reject(fmt.Sprintf("the sequences so far have %d values; keep them to %d", c.sequenceValues, maxSequenceValues), key...)
	default:
		if i := slices.IndexFunc(values, func(x float64) bool { return !isTime(x) }); i >= 0 {
			c.reject(fmt.Sprintf("value %d of %s is %v; use a finite number of 0 or more", i+1, name, values[i]), key...)
		} else if math.IsInf(sumOf(values), 1) {
			c.reject(fmt.Sprintf("the values of %s sum to +Inf; keep their sum finite", name), key...)
		}
	}
}

func (c *checker) checkBaulk(probabilities []float64, key ...string) {
	name := strings.Join(key, ".")
	c.baulkValues += len(probabilities)
	switch {
	case len(probabilities) == 0:
		c.reject(name+" is empty; give the probabilities of baulking at a line of 0, 1, 2 and so on", key...)
	case c.baulkValues > maxBaulkValues:
		c.reject(fmt.Sprintf("the lists of baulk so far have %d probabilities; keep them to %d", c.baulkValues, maxBaulkValues), key...)
	default:
		if i := slices.IndexFunc(probabilities, func(p float64) bool { return !(p >= 0 && p <= 1) }); i >= 0 {
			c.reject(fmt.Sprintf("%s gives a line of %d the probability %v; use 0 to 1", name, i, probabilities[i]), append(slices.Clip(key), strconv.Itoa(i))...)
		}
	}
}

func (c *checker) checkRoute(r Route, key ...string) {
	name := strings.Join(key, ".")
	for i, b := range r {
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
		if _, known := c.classIndex[b.Class]; b.Class != "" && !known {
			c.reject(fmt.Sprintf("%s changes to the class %q, which the network does not have", name, b.Class), append(slices.Clip(key), strconv.Itoa(i), "class")...)
		}
	}
	if r.sum() > 1+roundingTolerance {
		c.reject(fmt.Sprintf("the probabilities of %s sum to %.12g; make them sum to at most 1", name, r.sum()), key...)
	}
}

package report

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// model returns the section that lists the first scenario's parameters.
func (d *data) model() section {
	n := d.study.Scenarios[0].Model
	s := section{ID: "model", Title: "Model"}
	if len(d.results) > 1 {
		s.Notes = append(s.Notes, fmt.Sprintf("This is the first scenario, %s.", d.results[0].Scenario))
	}
	if len(n.Day) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The day has periods of the lengths %s, and repeats.", numbers(n.Day)))
	}
	s.Tables = []table{stationTable(n), classTable(n), visitTable(n)}
	for i := range s.Tables {
		if t := &s.Tables[i]; len(t.Rows) > maxTableRows {
			t.Rows, t.Note = t.Rows[:maxTableRows], fmt.Sprintf("These are the first %d of %s rows.", maxTableRows, withCommas(len(t.Rows)))
		}
	}
	return s
}

func numbers[T int | float64](all []T) string {
	var texts []string
	for _, x := range all {
		texts = append(texts, short(float64(x)))
	}
	return list(texts, 24)
}

func stationTable(n qnet.Network) table {
	t := table{Title: "Stations", Words: []string{"Station", "Servers", "Capacity", "Rules"}}
	for _, s := range n.Stations {
		staff, capacity, rules := serversText(s), "unlimited", rules(s)
		if len(s.Staffing) > 0 {
			staff = "by period: " + numbers(s.Staffing)
		}
		if s.Capacity > 0 {
			capacity = withCommas(s.Capacity)
		}
		if s.WaitTarget > 0 {
			rules = append(rules, "wait target "+short(s.WaitTarget))
		}
		t.Rows = append(t.Rows, row{Words: []string{s.Name, staff, capacity, strings.Join(rules, "; ")}})
	}
	return t
}

// serversText describes the servers of s, as in "2 to 5 servers".
func serversText(s qnet.Station) string {
	low, high := s.Servers, s.Servers
	if len(s.Staffing) > 0 {
		low, high = slices.Min(s.Staffing), slices.Max(s.Staffing)
	}
	switch {
	case high == qnet.Infinite:
		return "∞ servers"
	case low < high:
		return withCommas(low) + " to " + counted(high, "server")
	}
	return counted(high, "server")
}

// rules describes how s blocks and preempts.
func rules(s qnet.Station) (all []string) {
	if s.Blocks {
		all = append(all, "blocks when full")
	}
	switch s.Preempt {
	case qnet.Resume:
		all = append(all, "preempts, to resume")
	case qnet.Restart:
		all = append(all, "preempts, to restart")
	}
	return all
}

func isSet(d random.Distribution) bool { return d.Err() == nil }

// distribution returns the text of d with its parameters rounded, since a mean may be the inverse of a
// rate. It returns "" if d is not set.
func distribution(d random.Distribution) string {
	if !isSet(d) {
		return ""
	}
	return longNumber.ReplaceAllStringFunc(d.String(), func(number string) string {
		x, _ := strconv.ParseFloat(number, 64)
		return digits(x, 5)
	})
}

var longNumber = regexp.MustCompile(`\d+\.\d{6,}(e[-+]\d+)?`)

func classTable(n qnet.Network) table {
	t := table{Title: "Classes", Words: []string{"Class", "Priority", "Customers", "First station"}}
	for _, c := range n.Classes {
		customers := "a population of " + withCommas(c.Population)
		if c.Population == 0 {
			customers = fmt.Sprintf("gaps of %s, a rate of %s", distribution(c.Arrivals), digits(1/c.Arrivals.Mean(), 5))
		}
		if isSet(c.Batch) {
			customers += "; batches of " + distribution(c.Batch)
		}
		if len(c.Pace) > 0 {
			customers += "; pace by period: " + numbers(c.Pace)
		}
		t.Rows = append(t.Rows, row{Words: []string{c.Name, fmt.Sprint(c.Priority), customers, routeText(c, c.Enter)}})
	}
	return t
}

func visitTable(n qnet.Network) table {
	t := table{Title: "Service and routes", Words: []string{"Station", "Class", "Service time", "Its mean", "Patience", "Then"}}
	for _, s := range n.Stations {
		name := s.Name
		for _, c := range n.Classes {
			if service, visits := c.Service[s.Name]; visits {
				words := []string{name, columns.Clip(c.Name, maxNameColumns), distribution(service), digits(service.Mean(), 5), distribution(c.Patience[s.Name]), routeText(c, c.Route[s.Name])}
				t.Rows, name = append(t.Rows, row{Words: words, Joined: name == ""}), ""
			}
		}
	}
	return t
}

func routeText(c qnet.Class, route qnet.Route) string {
	var ways []string
	add := func(p float64, way string) {
		if p < 1-roundingTolerance {
			way += " " + percent(p)
		}
		ways = append(ways, way)
	}
	for _, b := range route {
		var names []string
		for _, name := range b.To {
			names = append(names, columns.Clip(name, maxBoxColumns))
		}
		if len(names) == 1 {
			add(b.P, names[0])
		} else {
			add(b.P, "the shortest of ("+list(names, 4)+")")
		}
	}
	switch p := leaving(route); {
	case p > 0 && c.Population > 0:
		add(p, "start again")
	case p > 0:
		add(p, "leave")
	}
	return list(ways, 8)
}

// leaving returns the probability that a route leads out of the network.
func leaving(route qnet.Route) float64 {
	p := 1.0
	for _, b := range route {
		p -= b.P
	}
	if p < roundingTolerance {
		return 0
	}
	return p
}

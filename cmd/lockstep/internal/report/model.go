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
		s.Notes = append(s.Notes, fmt.Sprintf("The day has periods of the lengths %s, and repeats.", numberList(n.Day)))
	}
	s.Tables = []table{stationTable(n), classTable(n), visitTable(n)}
	for i := range s.Tables {
		if t := &s.Tables[i]; len(t.Rows) > maxTableRows {
			t.Rows, t.Note = t.Rows[:maxTableRows], fmt.Sprintf("These are the first %d of %s rows.", maxTableRows, withCommas(len(t.Rows)))
		}
	}
	return s
}

// numberList joins the first few of the numbers with commas, and counts the rest.
func numberList[T int | float64](all []T) string {
	var texts []string
	for _, x := range all {
		texts = append(texts, formatParameter(float64(x)))
	}
	return joinFirst(texts, 24)
}

func stationTable(n qnet.Network) table {
	t := table{Title: "Stations", TextHeadings: []string{"Station", "Servers", "Capacity", "Rules"}}
	for _, s := range n.Stations {
		staff, capacity, rules := serversText(s), "unlimited", ruleTexts(s)
		if len(s.Staffing) > 0 {
			staff = "by period: " + numberList(s.Staffing)
		}
		if s.Capacity > 0 {
			capacity = withCommas(s.Capacity)
		}
		if s.WaitTarget > 0 {
			rules = append(rules, "wait target "+formatParameter(s.WaitTarget))
		}
		t.Rows = append(t.Rows, row{Texts: []string{s.Name, staff, capacity, strings.Join(rules, "; ")}})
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

// ruleTexts describes how s blocks and preempts.
func ruleTexts(s qnet.Station) (all []string) {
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

// isSet reports whether an optional distribution is given. In a valid network, only the zero
// Distribution has an error.
func isSet(d random.Distribution) bool { return d.Err() == nil }

// distributionText returns the text of d, or "" if d is not set. It rounds long parameters: a file that
// gives a rate of 3 has a mean of 1/3, which would be printed with 16 digits.
func distributionText(d random.Distribution) string {
	if !isSet(d) {
		return ""
	}
	return longNumber.ReplaceAllStringFunc(d.String(), func(number string) string {
		x, _ := strconv.ParseFloat(number, 64)
		return significant(x, 5)
	})
}

var longNumber = regexp.MustCompile(`\d+\.\d{6,}(e[-+]\d+)?`)

func classTable(n qnet.Network) table {
	t := table{Title: "Classes", TextHeadings: []string{"Class", "Priority", "Customers", "First station"}}
	for _, c := range n.Classes {
		customers := "a population of " + withCommas(c.Population)
		if c.Population == 0 {
			customers = fmt.Sprintf("gaps of %s, a rate of %s", distributionText(c.Arrivals), significant(1/c.Arrivals.Mean(), 5))
		}
		if isSet(c.Batch) {
			customers += "; batches of " + distributionText(c.Batch)
		}
		if len(c.Pace) > 0 {
			customers += "; pace by period: " + numberList(c.Pace)
		}
		t.Rows = append(t.Rows, row{Texts: []string{c.Name, fmt.Sprint(c.Priority), customers, routeText(c, c.Enter)}})
	}
	return t
}

// visitTable has a row for each class at each station. Only the first row of a station names it.
func visitTable(n qnet.Network) table {
	t := table{Title: "Service and routes", TextHeadings: []string{"Station", "Class", "Service time", "Its mean", "Patience", "Then"}}
	for _, s := range n.Stations {
		name := s.Name
		for _, c := range n.Classes {
			if service, visits := c.Service[s.Name]; visits {
				texts := []string{name, columns.Clip(c.Name, maxNameColumns), distributionText(service), significant(service.Mean(), 5), distributionText(c.Patience[s.Name]), routeText(c, c.Route[s.Name])}
				t.Rows, name = append(t.Rows, row{Texts: texts, Joined: name == ""}), ""
			}
		}
	}
	return t
}

// routeText describes a route of class c, as in "desk 30%, leave 70%".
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
			add(b.P, "the shortest of ("+joinFirst(names, 4)+")")
		}
	}
	switch p := leaving(route); {
	case p > 0 && c.Population > 0:
		add(p, "start again")
	case p > 0:
		add(p, "leave")
	}
	return joinFirst(ways, 8)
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

package report

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/qnet"
)

// model returns the section that lists the first scenario's parameters.
func (d *data) model() section {
	n := d.study.Scenarios[0].Model
	s := section{ID: "model", Title: "Model"}
	if len(d.results) > 1 {
		s.Notes = append(s.Notes, fmt.Sprintf("This is the first scenario, %s.", d.results[0].Scenario))
	}
	if len(n.Day) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The day has periods of the lengths %s, and repeats.", numberList(n.Day, formatParameter)))
	}
	reach := newReach(n)
	s.Tables = []table{stationTable(n), classTable(n), visitTable(n, reach)}
	if t := unservedTable(n, reach); len(t.Rows) > 0 {
		s.Tables = append(s.Tables, t)
	}
	for i := range s.Tables {
		if t := &s.Tables[i]; len(t.Rows) > maxTableRows {
			t.Rows, t.Note = t.Rows[:maxTableRows], fmt.Sprintf("These are the first %d of %s rows.", maxTableRows, withCommas(len(t.Rows)))
		}
	}
	return s
}

// numberList formats the first few of the numbers, joins them with commas, and counts the rest.
func numberList[T int | float64](all []T, format func(T) string) string {
	var texts []string
	for _, x := range all {
		texts = append(texts, format(x))
	}
	return joinFirst(texts, 24)
}

func stationTable(n qnet.Network) table {
	t := table{Title: "Stations", TextHeadings: []string{"Station", "Servers", "Capacity", "Rules"}}
	for _, s := range n.Stations {
		staff, capacity, rules := serversText(s), "unlimited", ruleTexts(s)
		if len(s.Staffing) > 0 {
			staff = "by period: " + numberList(s.Staffing, countText)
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

func classTable(n qnet.Network) table {
	t := table{Title: "Classes", TextHeadings: []string{"Class", "Priority", "Customers", "First station"}}
	for _, c := range n.Classes {
		first := ""
		if enters(c) {
			first = routeText(c.Enter, "")
		}
		t.Rows = append(t.Rows, row{Texts: []string{c.Name, fmt.Sprint(c.Priority), customersText(n, c), first}})
	}
	return t
}

// customersText says where the customers of a class come from.
func customersText(n qnet.Network, c qnet.Class) string {
	var parts []string
	switch gaps := gapsOf(c); {
	case c.Population > 0:
		parts = append(parts, "a population of "+withCommas(c.Population))
	case gaps.isSet():
		text := "gaps of " + gaps.String()
		if c.Sequences.RepeatArrivals {
			text += ", repeated"
		}
		if gaps.mean() > 0 {
			text += ", a rate of " + significant(1/gaps.mean(), 5)
		}
		parts = append(parts, text)
	}
	if batch := batchOf(c); batch.isSet() {
		parts = append(parts, "batches of "+batch.String())
	}
	if len(c.Pace) > 0 {
		parts = append(parts, "pace by period: "+numberList(c.Pace, formatParameter))
	}
	var initial []string
	for _, s := range n.Stations {
		if customers, given := c.Initial[s.Name]; given {
			initial = append(initial, withCommas(customers)+" at "+columns.Clip(s.Name, maxBoxColumns))
		}
	}
	if initial != nil {
		parts = append(parts, "at time 0: "+joinFirst(initial, 8))
	}
	if parts == nil {
		return "those who change to it"
	}
	return strings.Join(parts, "; ")
}

// visitTable has a row for each class at each station. Only the first row of a station names it.
func visitTable(n qnet.Network, reach *reach) table {
	t := table{Title: "Service and routes", TextHeadings: []string{"Station", "Class", "Service time", "Its mean", "Patience", "Then"}}
	for _, s := range n.Stations {
		name := s.Name
		for i, c := range n.Classes {
			if service := serviceOf(c, s.Name); service.isSet() {
				texts := []string{
					name, columns.Clip(c.Name, maxNameColumns), service.String(), significant(service.mean(), 5),
					patienceOf(c, s.Name).String(), routeText(c.Route[s.Name], reach.exitText(i)),
				}
				t.Rows, name = append(t.Rows, row{Texts: texts, Joined: name == ""}), ""
			}
		}
	}
	return t
}

// unservedTable has a row for each class at each station where it baulks, or has a route for those who are
// not served.
func unservedTable(n qnet.Network, reach *reach) table {
	t := table{Title: "Baulking and retries", TextHeadings: []string{"Station", "Class", "Baulks", "If turned away", "After baulking", "After giving up"}}
	for _, s := range n.Stations {
		name := s.Name
		for i, c := range n.Classes {
			texts, given := []string{name, columns.Clip(c.Name, maxNameColumns), baulkText(c.Baulk[s.Name])}, len(c.Baulk[s.Name]) > 0
			for _, way := range waysOut(c, s.Name)[1:] {
				texts, given = append(texts, routeText(way.route, reach.exitText(i))), given || len(way.route) > 0
			}
			if given {
				t.Rows, name = append(t.Rows, row{Texts: texts, Joined: name == ""}), ""
			}
		}
	}
	return t
}

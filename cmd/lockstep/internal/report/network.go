package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/report/diagram"
	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/qnet"
)

const (
	pageWidth     = 1100 // the widest drawing, in pixels, that fits the page with little shrinking
	lineHeight    = 15
	maxBoxColumns = 26
)

// A card is a box with lines of text: a node of the drawing, or the label of an arrow.
type card struct {
	class, tip string // its CSS class, and its tooltip
	lines      []string
	bold       bool // the first line is bold
	padding    int
}

// size returns the card's size in pixels. Both sides are even, so that its centre is on a whole pixel.
func (c card) size() diagram.Size {
	if len(c.lines) == 0 {
		return diagram.Size{}
	}
	width := 0
	for i, line := range c.lines {
		if w := textWidth(line); i == 0 && c.bold {
			width = w * 9 / 8
		} else {
			width = max(width, w)
		}
	}
	return diagram.Size{Width: (width + 3*c.padding + 1) &^ 1, Height: (len(c.lines)*lineHeight + 2*c.padding + 1) &^ 1}
}

func (c card) draw(d *drawing, centre diagram.Point) {
	if len(c.lines) == 0 {
		return
	}
	size, radius := c.size(), 4.0
	if c.class == class || c.class == "choice" {
		radius = 14
	}
	d.Boxes = append(d.Boxes, box{
		c.class, c.tip, float64(centre.X - size.Width/2), float64(centre.Y - size.Height/2), float64(size.Width), float64(size.Height), radius,
	})
	for i, line := range c.lines {
		style := "fact"
		if i == 0 && c.bold {
			style = "name"
		}
		d.write(style, float64(centre.X), float64(centre.Y+(2*i+1-len(c.lines))*lineHeight/2), line)
	}
}

// network returns the section with the drawing of the first scenario.
func (d *data) network() section {
	rg := newRouteGraph(d.study.Scenarios[0].Model)
	nodes, links := rg.prune()
	var (
		g             diagram.Graph
		boxes, labels []card
	)
	boxOf := map[int]int{diagram.Outside: diagram.Outside} // by node: its index in g.Boxes
	for i, node := range nodes {
		boxOf[node] = i
		c := d.nodeCard(rg, node)
		boxes, g.Boxes = append(boxes, c), append(g.Boxes, c.size())
	}
	for _, l := range links {
		c := rg.label(l)
		labels, g.Arrows = append(labels, c), append(g.Arrows, diagram.Arrow{From: boxOf[l.from], To: boxOf[l.to], Label: c.size()})
	}
	layout := diagram.Arrange(g, pageWidth)
	picture := &drawing{Title: "The stations, and the routes between them", Width: layout.Width, Height: layout.Height}
	for i, l := range links {
		style := "route"
		if rg.isChoice(l.from) {
			style = "route chosen"
		} else if l.isForUnserved() {
			style = "route unserved"
		}
		picture.Paths = append(picture.Paths, path{style, curveData(layout.Curves[i]), rg.name(l.from) + " → " + rg.name(l.to)})
		labels[i].draw(picture, layout.Labels[i])
	}
	for i, c := range boxes {
		c.draw(picture, layout.Boxes[i])
	}
	return section{ID: "network", Title: "Network", Network: picture, Notes: d.networkNotes(rg, nodes, links)}
}

func (d *data) networkNotes(rg *routeGraph, nodes []int, links []*link) []string {
	notes := []string{"Customers of each class enter at a rounded box. An arrow has the share of them who take it, by class where classes differ."}
	if slices.ContainsFunc(links, (*link).isForUnserved) {
		notes[0] += " A dotted arrow is for those who are turned away, baulk or give up."
	}
	if len(d.results) > 1 {
		notes[0] += fmt.Sprintf(" This is the first scenario, %s.", d.results[0].Scenario)
	}
	if n := len(slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return !rg.isStation(node) })); n < len(rg.Stations) {
		notes = append(notes, fmt.Sprintf("The drawing has the %d of %s stations that customers reach first.", n, withCommas(len(rg.Stations))))
	}
	if len(links) < len(rg.links) {
		notes = append(notes, fmt.Sprintf("The drawing has %s of the %s routes: one way to each station, and the likeliest of the others.", withCommas(len(links)), withCommas(len(rg.links))))
	}
	return notes
}

// curveData returns the SVG path of a curve of package diagram.
func curveData(points []diagram.Point) string {
	var data strings.Builder
	fmt.Fprintf(&data, "M%d %d", points[0].X, points[0].Y)
	for p := range slices.Chunk(points[1:], 3) {
		// A straight segment is shorter to write as a line.
		if p[1] == p[2] || p[0].X == p[2].X || p[0].Y == p[2].Y && p[1].Y == p[2].Y {
			fmt.Fprintf(&data, "L%d %d", p[2].X, p[2].Y)
		} else {
			fmt.Fprintf(&data, "C%d %d %d %d %d %d", p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
		}
	}
	return data.String()
}

func (rg *routeGraph) name(node int) string {
	switch {
	case node == diagram.Outside:
		return "leave"
	case rg.isChoice(node):
		return "shortest queue"
	case rg.isStation(node):
		return rg.Stations[node-len(rg.Classes)].Name
	}
	return rg.Classes[node].Name
}

// nodeCard returns the box for a node of the [routeGraph]: a class, a station, or a choice of the
// shortest queue.
func (d *data) nodeCard(rg *routeGraph, node int) card {
	name := rg.name(node)
	c := card{class: class, tip: name, lines: []string{columns.Clip(name, maxBoxColumns)}, bold: true, padding: 7}
	switch {
	case rg.isChoice(node):
		c.class, c.bold = "choice", false
	case rg.isStation(node):
		s := rg.Stations[node-len(rg.Classes)]
		facts := serversText(s)
		if s.Capacity > 0 {
			facts += ", capacity " + withCommas(s.Capacity)
		}
		c.class, c.lines = station, slices.Concat(c.lines, []string{facts}, ruleTexts(s))
	default:
		c.lines = append(c.lines, sourceLines(rg.Classes[node])...)
	}
	if node < len(rg.Classes) && rg.Classes[node].Priority != 0 {
		c.lines = append(c.lines, fmt.Sprint("priority ", rg.Classes[node].Priority))
	}
	return c
}

// sourceLines describes the population or the arrivals of a class.
func sourceLines(c qnet.Class) (lines []string) {
	gaps := gapsOf(c)
	switch {
	case c.Population > 0:
		lines = []string{"population " + withCommas(c.Population)}
	case !gaps.isSet():
	case gaps.sequence != nil && !c.Sequences.RepeatArrivals:
		lines = []string{"a sequence of " + counted(len(gaps.sequence), "arrival")}
	case len(c.Pace) > 0:
		lines = []string{fmt.Sprintf("arrival rate %s to %s", significant(slices.Min(c.Pace)/gaps.mean(), 3), significant(slices.Max(c.Pace)/gaps.mean(), 3))}
	default:
		lines = []string{"arrival rate " + significant(1/gaps.mean(), 3)}
	}
	if batch := batchOf(c); batch.isSet() {
		lines = append(lines, "batches of mean "+significant(batch.mean(), 3))
	}
	return lines
}

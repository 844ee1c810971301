package sim

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// Unfinished counts the customers whom a replication's end leaves at some place, and
// who therefore count in no wait.
type Unfinished struct {
	Left      float64 // there at the end
	CarriedIn float64 // there when the warm-up ended
	Arrivals  float64 // since then

	// Advice and Strict are read once, when the model's Report is called before the run.
	Advice string // ends the warning
	Strict bool   // nobody should be left, so that any number brings the warning
}

// AddUnfinished gives a metric the number Left. The result has a warning if, in all
// replications together, those left less those carried in are over 2% of the arrivals.
// Such metrics must be the last that a model gives.
func (r *Report) AddUnfinished(name string, u Unfinished) {
	e := resultfile.Estimator{Kind: resultfile.Unfinished, P: mostUnfinished, Advice: u.Advice}
	if u.Strict {
		e.P = 0
	}
	if extras := r.add(name, u.Left, e, nil); extras != nil {
		u.save(extras)
	}
}

func (u Unfinished) save(extras []float64) { extras[0], extras[1] = u.Left-u.CarriedIn, u.Arrivals }

const (
	mostUnfinished         = 0.02 // of the arrivals
	mostUnfinishedWarnings = 5    // of a scenario
)

// unfinishedWarnings returns the warnings about unfinished customers in the first
// replications of a scenario.
func (s *sheet) unfinishedWarnings(scenario string, replications int) (warnings []string) {
	for i, e := range s.layout.Estimators {
		if e.Kind != resultfile.Unfinished {
			continue
		}
		left, arrivals := sumOf(s.extra(e.Index, replications)), sumOf(s.extra(e.Index+1, replications))
		if arrivals > 0 && left/arrivals > e.P {
			text := fmt.Sprintf("%s: %.3g%% of the arrivals were still there at the end and count in no wait, which can make the waits look too short",
				s.layout.Metrics[i], 100*left/arrivals)
			warnings = append(warnings, strings.TrimSuffix(text+"; "+e.Advice, "; ")+inScenario(scenario))
		}
	}
	if more := len(warnings) - mostUnfinishedWarnings; more > 1 {
		warnings = append(warnings[:mostUnfinishedWarnings],
			fmt.Sprintf("%d more of the unfinished metrics are too high%s", more, inScenario(scenario)))
	}
	return warnings
}

func sumOf(values []float64) (sum float64) {
	for _, x := range values {
		if !math.IsNaN(x) {
			sum += x
		}
	}
	return sum
}

// A resourceLine is the line of a Resource in a model. Its ring's upper index counts the
// customers who have ever joined, so the kernels need count nothing for its metric.
type resourceLine struct {
	part
	extra int // the index of the metric's first
}

// A lineCount is the state of a resourceLine at one time.
type lineCount struct{ waiting, joined int }

func (r *resourceLine) count(b body) lineCount {
	indexes := find[ring[byte]](b, r.part) // whose offsets do not depend on the element
	return lineCount{indexes.len(), indexes.to}
}

func isResource(typ reflect.Type) bool {
	return typ.PkgPath() == limitType.PkgPath() && strings.HasPrefix(typ.Name(), "Resource[")
}

func (d *dissection) noteResource(typ reflect.Type, p part) {
	line, _ := typ.FieldByName("line")
	indexes, _ := line.Type.FieldByName("ring")
	d.resources = append(d.resources, resourceLine{part: part{join(p.name, "unfinished"), p.block, p.offset + line.Offset + indexes.Offset}})
}

// addResourceMetrics adds the last metrics. A resource has none if the model uses the name itself.
func (d *dissection) addResourceMetrics() error {
	const advice = "stop the arrivals and run until all are served, or run for longer"
	d.resources = slices.DeleteFunc(d.resources, func(r resourceLine) bool { return d.names[r.name] })
	for i, r := range d.resources {
		d.resources[i].extra = d.addExtras(2)
		if err := d.metric(r.name, resultfile.Estimator{Kind: resultfile.Unfinished, Index: d.resources[i].extra, P: mostUnfinished, Advice: advice}); err != nil {
			return err
		}
	}
	return nil
}

// countCarriedIn notes who waits at a lane's resources when its statistics restart.
func (l *lane) countCarriedIn() {
	l.carriedIn = l.carriedIn[:0]
	for i := range l.resources {
		l.carriedIn = append(l.carriedIn, l.resources[i].count(l.body))
	}
}

func (l *lane) readResources() {
	for i := range l.resources {
		var before lineCount
		if len(l.carriedIn) > 0 {
			before = l.carriedIn[i]
		}
		now := l.resources[i].count(l.body)
		u := Unfinished{Left: float64(now.waiting), CarriedIn: float64(before.waiting), Arrivals: float64(now.joined - before.joined)}
		l.values = append(l.values, u.Left)
		u.save(l.extras[l.resources[i].extra:])
	}
}

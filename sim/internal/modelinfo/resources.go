package modelinfo

import (
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// MaxUnfinishedShare is how much the number of customers may grow after the warm-up without a warning, as
// a share of the arrivals since then.
const MaxUnfinishedShare = 0.02

// A resourceLine is the waiting line of a sim.Resource or a process.Resource. It gives the resource's metric
// "unfinished", from what the kernels keep anyway.
type resourceLine struct {
	field                                     // named after the metric
	firstExtra int                            // the index of the first of the two extra values that [resultfile.Unfinished] describes
	count      func(unsafe.Pointer) lineCount // given the field's address
}

// A lineCount is the state of a resourceLine at one time. Only differences in joined have a meaning.
type lineCount struct{ waiting, joined int }

func (r *resourceLine) read(a addresses) lineCount { return r.count(a.of(r.field)) }

func isResource(typ reflect.Type) bool {
	return typ.PkgPath() == simPackage && strings.HasPrefix(typ.Name(), "Resource[")
}

// addResource lists the ring buffer in which a sim.Resource keeps its waiting customers.
func (in *inspector) addResource(typ reflect.Type, f field) {
	line, _ := typ.FieldByName("line")
	ring, _ := line.Type.FieldByName("ring")
	in.resources = append(in.resources, resourceLine{field: field{joinPath(f.name, "unfinished"), f.container, f.offset + line.Offset + ring.Offset}, count: countRing})
}

func countRing(at unsafe.Pointer) lineCount {
	ring := (*storage.Ring[byte])(at) // where its indexes are does not depend on the element type
	return lineCount{ring.Len(), ring.To}
}

// addResourceMetrics adds each resource's metric "unfinished", unless the model has a metric of that name already.
func (in *inspector) addResourceMetrics() error {
	const advice = "stop the arrivals and run until all are served, or run for longer"
	in.resources = slices.DeleteFunc(in.resources, func(r resourceLine) bool { return in.metricNames[r.name] })
	for i := range in.resources {
		r := &in.resources[i]
		r.firstExtra = in.addExtras(resultfile.Unfinished.Extras())
		if err := in.addMetric(r.name, resultfile.Estimator{Kind: resultfile.Unfinished, Index: r.firstExtra, P: MaxUnfinishedShare, Advice: advice}); err != nil {
			return err
		}
	}
	return nil
}

// readResources appends the number of customers waiting at each resource, and sets its extras.
func (m *Instance) readResources() {
	for i := range m.resources {
		var before lineCount
		if len(m.carriedIn) > 0 {
			before = m.carriedIn[i]
		}
		now := m.resources[i].read(m.addresses)
		m.Values = append(m.Values, float64(now.waiting))
		extras := m.extras[m.resources[i].firstExtra:]
		extras[0], extras[1] = float64(now.waiting-before.waiting), float64(now.joined-before.joined)
	}
}

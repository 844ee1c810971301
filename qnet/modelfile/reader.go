package modelfile

import (
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// A reader turns the trees of one file's scenarios into networks. The trees share the
// nodes that a sweep leaves alone, and the networks share what is read from those.
type reader struct {
	stationNames, classNames names
	samples                  sampleFiles
	warnings                 []*fault // of the network that is being read

	stationLists  memory[[]qnet.Station]
	stations      memory[qnet.Station]
	classes       memory[qnet.Class]
	times         memory[map[string]random.Distribution]
	distributions memory[random.Distribution]
	routeTables   memory[map[string]qnet.Route]
	routes        memory[qnet.Route]
}

// A memory has what was read from some nodes.
type memory[T any] map[*tree.Node]reading[T]

type reading[T any] struct {
	value    T
	warnings []*fault
}

// once reads a node the first time, and after that only repeats its warnings.
func once[T any](r *reader, m *memory[T], f field, read func(field) T) T {
	if known, ok := (*m)[f.Node]; ok {
		r.warnings = append(r.warnings, known.warnings...)
		return known.value
	}
	if *m == nil {
		*m = memory[T]{}
	}
	before := len(r.warnings)
	value := read(f)
	(*m)[f.Node] = reading[T]{value, r.warnings[before:len(r.warnings):len(r.warnings)]}
	return value
}

func (r *reader) warn(f field, message string) {
	r.warnings = append(r.warnings, &fault{f.Place, f.name + ": " + message})
}

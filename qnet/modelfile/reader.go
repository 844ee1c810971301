package modelfile

import (
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A reader turns the trees of one file's scenarios into networks. The trees share the nodes that the
// sweep does not change. The reader memoizes what it reads from each node, so the networks share the
// resulting slices and maps too.
type reader struct {
	stationNames, classNames names
	files                    csvFiles
	horizon                  float64
	unit                     field         // the first key unit that was read
	warnings                 []*diagnostic // of the network that is being read
	gapTable                 *tree.Node    // the value of arrivals that was read last
	lateReplays              []string      // the indexes of the network's classes whose replay has a warning about the horizon
	certainBaulk             []float64     // zeros and a final 1, whose tails serve every baulk that is a number

	stationListMemo  memo[[]qnet.Station]
	stationMemo      memo[qnet.Station]
	classMemo        memo[classSpec]
	timeMemo         memo[times] // the tables service and patience
	inputMemo        memo[input]
	sequenceMemo     memo[[]float64]
	baulkTableMemo   memo[map[string][]float64]
	baulkMemo        memo[[]float64]
	initialTableMemo memo[map[string]int]
	initialMemo      memo[int]
	routeTableMemo   memo[map[string]qnet.Route]
	routeMemo        memo[qnet.Route]
}

// A memo holds what has been read from each node.
type memo[T any] map[*tree.Node]memoEntry[T]

type memoEntry[T any] struct {
	value    T
	warnings []*diagnostic
}

// memoized returns read(f), and calls read only the first time that it meets the node of f. Later
// calls repeat the warnings of that first one.
func memoized[T any](r *reader, m *memo[T], f field, read func(field) T) T {
	if known, ok := (*m)[f.Node]; ok {
		r.warnings = append(r.warnings, known.warnings...)
		return known.value
	}
	if *m == nil {
		*m = memo[T]{}
	}
	before := len(r.warnings)
	value := read(f)
	(*m)[f.Node] = memoEntry[T]{value, r.warnings[before:len(r.warnings):len(r.warnings)]}
	return value
}

func (r *reader) warn(f field, message string) {
	r.warnings = append(r.warnings, &diagnostic{f.Place, f.name + ": " + message})
}

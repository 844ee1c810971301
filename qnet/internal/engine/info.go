package engine

import (
	"math"
	"slices"
	"strconv"
)

// An info holds what only ordinary Go code needs, and the kernels do not: the network's description, and
// the names for the metrics and the trace.
type info struct {
	*Spec
	stations    []stationInfo
	percentiles []percentile
	metrics     []string // the full names of the metrics, in the order of eachMetric
}

type stationInfo struct {
	baulks      bool     // some class may baulk there
	numberNames []string // the ends of the names of the metrics for the number present
	byClass     []classInfo
}

// A classInfo describes the metrics of one class at a station.
type classInfo struct {
	flow    int
	subject string // such as "desk.class.urgent"
	may     Possibilities
}

type percentile struct {
	name  string  // the end of the metric's name, such as ".wait.p95"
	share float64 // such as 0.95
}

func newInfo(spec *Spec) *info {
	in := &info{Spec: spec, stations: make([]stationInfo, len(spec.Stations))}
	for _, percent := range spec.Percentiles {
		in.percentiles = append(in.percentiles, percentile{".wait.p" + strconv.FormatFloat(math.Abs(percent), 'f', -1, 64), percent / 100})
	}
	for i, f := range spec.Flows {
		station, s := &spec.Stations[f.Station], &in.stations[f.Station]
		s.baulks = s.baulks || f.Baulk != nil
		if station.ByClass {
			may := station.May
			may.Baulk, may.Renege = may.Baulk && f.Baulk != nil, may.Renege && f.Patience.isSet()
			s.byClass = append(s.byClass, classInfo{i, station.Name + ".class." + spec.Classes[f.Class].Name, may})
		}
	}
	listedAt := func(c classInfo) int { return slices.Index(spec.Listed, spec.Flows[c.flow].Class) }
	for at, station := range spec.Stations {
		s := &in.stations[at]
		slices.SortFunc(s.byClass, func(a, b classInfo) int { return listedAt(a) - listedAt(b) })
		if station.NumberUpTo > 0 {
			for n := range station.NumberUpTo + 1 {
				s.numberNames = append(s.numberNames, ".number."+strconv.Itoa(n))
			}
			s.numberNames = append(s.numberNames, ".number.more")
		}
	}
	return in
}

// mayBlock reports whether one of a branch's stations blocks when it is full.
func (in *info) mayBlock(b Branch) bool {
	return slices.ContainsFunc(b.Flows, func(f int) bool { return in.Stations[in.Flows[f].Station].Blocks })
}

package modelfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

// readOptions reads the keys of [run] that are options of package sim. It rejects a 0 wherever sim
// would take that to mean its default.
func readOptions(top record) sim.Options {
	if !top.get("run").given() {
		top.failf(top.Node, "[run] is missing; add it, with a line such as horizon = 480")
	}
	run := top.get("run").record(runKeys...)
	o := sim.Options{Horizon: run.required("horizon", "480").positive()}
	if f := run.get("warmup"); f.given() {
		o.Warmup = f.number(0, math.Nextafter(o.Horizon, 0), "a time from 0 to below the horizon, which is "+run.get("horizon").String())
	}
	if f := run.get("antithetic"); f.given() {
		o.Antithetic = f.boolean()
	}
	if f := run.get("replications"); f.given() {
		o.Replications = f.whole(1, maxReplications, "")
		f.require(!o.Antithetic || o.Replications%2 == 0, "an even number, as antithetic runs them in pairs")
	}
	if f := run.get("seed"); f.given() {
		o.Seed = f.seed()
	}
	if f := run.get("confidence"); f.given() {
		o.Confidence = f.share(0.5, 0.999999, `0.5 to 0.999999, such as 0.95 or "95%"`)
	}
	if f := run.get("precision"); f.given() {
		o.Precision.Relative = f.share(math.SmallestNonzeroFloat64, math.Nextafter(1, 0), `a share between 0 and 1, such as 0.01 or "1%"`)
	}
	if f := run.get("precision_metrics"); f.given() {
		o.Precision.Metrics = each(f, `["station.desk.wait"]`, func(f field) string { return f.text("a metric's name in quotes") })
		if o.Precision.Relative == 0 {
			run.failf(f.Node, `precision_metrics needs a precision; add one, as in precision = "1%%"`)
		}
	}
	if f := run.get("limit"); f.given() {
		o.Limit = f.whole(1, unified.MaxLen, "")
	}
	return o
}

// readNetworkOptions reads the keys of [run] that are fields of the network, and not of its options.
func readNetworkOptions(run record, n *qnet.Network) {
	n.Percentiles = readPercentiles(run.get("percentiles"))
	if f := run.get("drain"); f.given() {
		n.Drain = f.boolean()
	}
}

// readPercentiles returns nil, which selects the defaults, if the key is absent. An empty list asks for
// no percentiles.
func readPercentiles(f field) []float64 {
	switch {
	case !f.given():
		return nil
	case f.Kind == tree.List && len(f.Items) == 0:
		return []float64{}
	}
	return each(f, "[50, 95]", field.finite)
}

// seed reads a seed from its digits, since a float64 cannot hold every uint64.
func (f field) seed() uint64 {
	if n, err := strconv.ParseUint(strings.TrimPrefix(f.Text, "+"), 0, 64); err == nil && f.Kind == tree.Number {
		return n
	}
	const instead = "a whole number from 0 to 18446744073709551615, in plain digits"
	x := f.number(0, 1<<53-1, instead)
	f.require(x == math.Trunc(x), instead)
	return uint64(x)
}

// share reads a number from lo to hi, which may be written as a percentage in quotes.
func (f field) share(lo, hi float64, instead string) float64 {
	digits, isPercentage := strings.CutSuffix(strings.TrimSpace(f.Text), "%")
	if !isPercentage {
		return f.number(lo, hi, instead)
	}
	f.require(!strings.Contains(digits, ","), "a decimal point, not a comma")
	// Unlike a division, the exponent rounds only once, so "99.9%" equals 0.999.
	x, err := strconv.ParseFloat(strings.TrimSpace(digits)+"e-2", 64)
	f.require(err == nil && x >= lo && x <= hi, instead)
	return x
}

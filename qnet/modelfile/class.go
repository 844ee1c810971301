package modelfile

import (
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// class reads one [[class]].
func (r *reader) class(f field) qnet.Class {
	t := f.record(classKeys...)
	c := qnet.Class{Name: t.get("name").Text}
	if f := t.get("priority"); f.given() {
		c.Priority = f.whole(-qnet.MaxCount, qnet.MaxCount, "")
	}
	c.Arrivals, c.Pace = r.arrivals(t)
	if f := t.get("batch"); f.given() {
		if f.Kind == tree.Number {
			f.whole(1, qnet.MaxCount, ", or a distribution") // only checks it; it is read below, as a constant
		}
		c.Batch = memoized(r, &r.distributionMemo, f, r.distribution)
	}
	if f := t.get("population"); f.given() {
		c.Population = f.whole(1, qnet.MaxCount, "")
	}
	c.Enter = memoized(r, &r.routeMemo, t.required("enter", `"`+r.stationNames.list[0]+`"`), r.route)

	times := func(f field) map[string]random.Distribution {
		return byStation(r, f, &r.distributionMemo, r.distribution)
	}
	if f := t.get("service"); f.given() {
		c.Service = memoized(r, &r.timeMemo, f, times)
	}
	if f := t.get("patience"); f.given() {
		c.Patience = memoized(r, &r.timeMemo, f, times)
	}
	if f := t.get("route"); f.given() {
		c.Route = memoized(r, &r.routeTableMemo, f, func(f field) map[string]qnet.Route { return byStation(r, f, &r.routeMemo, r.route) })
	}
	return c
}

// arrivals reads the distribution of the gaps between a class's arrivals, and its pace, which multiplies
// the arrival rate in each period. If arrivals.rate is a list, the gaps are exponential with mean 1, and
// the rates, times any pace that the class has, become the pace.
func (r *reader) arrivals(class record) (gaps random.Distribution, pace []float64) {
	const example = "[0.5, 1.2, 0], with a number for each period"
	if f := class.get("pace"); f.given() {
		pace = each(f, example, field.notNegative)
	}
	f := class.get("arrivals")
	if !f.given() {
		return gaps, pace
	}
	if ratesByPeriod(class.Node) == nil {
		return memoized(r, &r.distributionMemo, f, r.distribution), pace
	}
	family := familyOf(f)
	if family.names[0] != "exp" {
		f.failf(f.Node, `a rate for each period needs dist = "exp"; with %q, give the class a pace`, family.names[0])
	}
	_, list := family.parameters(f).either("mean", "rate")
	rates := each(list, example, field.notNegative)
	if pace != nil && len(pace) != len(rates) {
		class.failf(class.get("pace").Node, "pace has %s, and arrivals.rate has %d; give both one for each period", plural.Count(len(pace), "number"), len(rates))
	}
	for i, factor := range pace {
		rates[i] *= factor
	}
	return random.Exponential(1), rates
}

// ratesByPeriod returns a class's arrivals.rate if that is a list, or else nil.
func ratesByPeriod(class *tree.Node) *tree.Node {
	if arrivals := keywordValue(class, "arrivals"); arrivals != nil {
		if rate := keywordValue(arrivals, "rate"); rate != nil && rate.Kind == tree.List {
			return rate
		}
	}
	return nil
}

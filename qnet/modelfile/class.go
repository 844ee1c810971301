package modelfile

import (
	"fmt"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A classSpec is a class, with the parts that need the periods of the day.
type classSpec struct {
	qnet.Class
	rates     *periodRates // nil unless the arrivals are given for each period
	replay    replayInfo   // zero unless the arrivals replay timestamps
	order     *rowOrder    // nil unless the arrivals are a sequence from a file
	paired    []pairedSequence
	unordered []record // the sequences of times from files, if the class has no order
}

// class reads one [[class]].
func (r *reader) class(f field) classSpec {
	t := f.record(classKeys...)
	c := classSpec{Class: qnet.Class{Name: t.get("name").Text}}
	if f := t.get("priority"); f.given() {
		c.Priority = f.whole(-qnet.MaxCount, qnet.MaxCount, "")
	}
	r.arrivals(t, &c)
	if f := t.get("batch"); f.given() {
		if f.Kind == tree.Number {
			f.whole(1, qnet.MaxCount, ", or a distribution") // only checks it; it is read below, as a constant
		}
		batch := memoized(r, &r.inputMemo, f, r.input)
		if c.Batch = batch.distribution; batch.sequence.given() {
			c.Sequences.Batch, _, _ = r.sequence(batch.sequence, c.order)
		}
	}
	if f := t.get("population"); f.given() {
		c.Population = f.whole(1, qnet.MaxCount, "")
	}
	c.Initial = stationTable(r, t.get("initial"), &r.initialTableMemo, &r.initialMemo, func(f field) int { return f.whole(0, qnet.MaxCount, "") })
	if t.get("enter").given() || t.get("arrivals").given() || c.Population > 0 {
		c.Enter = memoized(r, &r.routeMemo, t.required("enter", `"`+r.stationNames.list[0]+`"`), r.route)
	}
	if f := t.get("service"); f.given() {
		service := r.times(f, r.serviceInput)
		c.Service, c.Sequences.Service = service.distributions, r.sequencesByStation(service, &c, true)
	}
	if f := t.get("patience"); f.given() {
		patience := r.times(f, r.input)
		c.Patience, c.Sequences.Patience = patience.distributions, r.sequencesByStation(patience, &c, false)
	}
	c.Baulk = stationTable(r, t.get("baulk"), &r.baulkTableMemo, &r.baulkMemo, r.baulk)
	routes := func(key string) map[string]qnet.Route {
		return stationTable(r, t.get(key), &r.routeTableMemo, &r.routeMemo, r.route)
	}
	c.Route, c.OnLoss, c.OnBaulk, c.OnRenege = routes("route"), routes("on_loss"), routes("on_baulk"), routes("on_renege")
	return c
}

// stationTable is [byStation] for an optional table, which it memoizes as a whole too.
func stationTable[T any](r *reader, f field, tables *memo[map[string]T], values *memo[T], read func(field) T) map[string]T {
	if !f.given() {
		return nil
	}
	return memoized(r, tables, f, func(f field) map[string]T { return byStation(r, f, values, read) })
}

// baulk reads the probabilities of refusing a line of each length. A number stands for refusing every line
// of that length or more, and no shorter one.
func (r *reader) baulk(f field) []float64 {
	const example = "[0, 0.5, 1], with a probability for each length of the line from 0"
	if f.Kind == tree.List {
		f.require(len(f.Items) <= maxBaulkLine+1, fmt.Sprintf("at most %d probabilities", maxBaulkLine+1))
		return each(f, example, field.probability)
	}
	length := f.whole(0, maxBaulkLine, ", or a list such as "+example)
	if r.certainBaulk == nil {
		r.certainBaulk = make([]float64, maxBaulkLine+1)
		r.certainBaulk[maxBaulkLine] = 1
	}
	return r.certainBaulk[maxBaulkLine-length:]
}

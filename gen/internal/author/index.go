package author

import (
	"fmt"
	"math/bits"
	"strings"
)

// A limit is what an index stays below: a constant, or the length of a slice.
type limit struct {
	length int
	slice  string
}

// limitOf returns the limit of a sequence's indexes. It is zero for a slice outside
// the receiver, whose length can change.
func limitOf(p place) limit {
	switch {
	case p.typ.kind == array:
		return limit{length: p.typ.length}
	case strings.HasPrefix(p.text, "r."):
		return limit{slice: p.text}
	default:
		return limit{}
	}
}

func (l limit) within(m limit) bool {
	return l.slice != "" && l.slice == m.slice || 0 < l.length && l.length <= m.length
}

// last returns the greatest index.
func (l limit) last() string {
	if l.slice != "" {
		return call("len", l.slice) + "-1"
	}
	return fmt.Sprint(l.length - 1)
}

func (a *author) indexVariables(l limit) []*variable {
	return filter(a.scope, func(v *variable) bool { return v.limit.within(l) })
}

// deepestIndex bounds the nesting of indexes within indexes.
const deepestIndex = 2

// index returns an index that is in range for an array or a slice.
func (a *author) index(p place) string {
	if a.hasRecords() {
		if l := limitOf(p); l != (limit{}) {
			return a.indexBelow(l)
		}
		return a.indexBelow(limit{slice: p.text})
	}
	a.indexes++
	defer func() { a.indexes-- }()

	n := p.typ.length
	counters := a.indexVariables(limitOf(p))
	switch {
	case a.indexes > deepestIndex || a.chance(25):
		return fmt.Sprint(a.IntN(max(n, 1)))
	case len(counters) > 0 && a.chance(50):
		return pick(a, counters...).name
	case p.typ.kind == slice && a.chance(20):
		return call("len", p.text) + "-1"
	case p.typ.kind == slice:
		return a.offset(p)
	}
	depth := a.IntN(2)
	switch a.IntN(3) {
	case 0:
		return binary(a.expr(a.integerType(), depth), "&", fmt.Sprint(1<<(bits.Len(uint(n))-1)-1))
	case 1:
		return call("min", a.expr(pick(a, unsignedTypes...), depth), fmt.Sprint(n-1))
	default:
		return binary(a.expr(pick(a, unsignedTypes...), depth), "%", fmt.Sprint(n))
	}
}

// offset returns a uint that is less than the length of an array or a slice.
func (a *author) offset(p place) string {
	return binary(a.expr(uintType, 0), "%", call("uint", call("len", p.text)))
}

// indexBelow is index for a record program. It mostly reuses a few variables, so that
// the same element is reached again and again.
func (a *author) indexBelow(l limit) string {
	known := a.indexVariables(l)
	uniform := a.indexes >= deepestIndex || a.chance(a.uniformIndexes)
	if uniform {
		known = filter(known, func(v *variable) bool { return v.uniform })
	}
	switch {
	case len(known) > 0 && a.chance(85):
		v := pick(a, known...)
		if v.limit.length < l.length && a.chance(30) {
			return v.name + "+1"
		}
		return v.name
	case uniform:
		return fmt.Sprint(a.IntN(max(pick(a, min(l.length, 2), l.length), 1)))
	default:
		return a.newIndex(l)
	}
}

// newIndex returns an int below the limit, which is often equal or next to an index in scope.
func (a *author) newIndex(l limit) string {
	a.indexes++
	defer func() { a.indexes-- }()

	x := a.leaf(intType)
	if known := a.indexVariables(l); len(known) > 0 && a.chance(60) {
		v := pick(a, known...)
		i := a.convert(v.name, v.typ, intType)
		return pick(a, i, call("min", i+"+1", l.last()), call("max", i+"-1", "0"), call("min", i+"^"+x+"&1", l.last()))
	}
	switch n := uint(l.length); {
	case bits.OnesCount(n) == 1:
		return binary(x, "&", l.last())
	case a.chance(10):
		return fmt.Sprintf("int(uint(%s) %% uint(%s+1))", x, l.last())
	case n == 0:
		return call("min", x+"&7", l.last())
	default:
		return call("min", fmt.Sprint(x, "&", 1<<bits.Len(n)-1), l.last())
	}
}

// receiverLimit returns the limit of one of the receiver's arrays and slices of records.
func (a *author) receiverLimit() limit {
	var limits []limit
	for i, f := range a.receiver.fields {
		if f.isSequence() && f.elem.kind == structure {
			limits = append(limits, limitOf(place{text: "r." + fieldName(i), typ: f}))
		}
	}
	l := pick(a, limits...)
	if l.length > 2 && a.chance(30) {
		l.length-- // leaves room for i+1
	}
	return l
}

func (a *author) declareIndex() string {
	if !a.seesReceiver() {
		return ""
	}
	l := a.receiverLimit()
	value := a.newIndex(l)
	v := a.bind("i", intType)
	v.fixed, v.limit = true, l
	return v.name + " := " + bare(value)
}

// declareIndexes opens a function.
func (a *author) declareIndexes() string {
	return lines(a.declareIndex(), a.sometimes(70, a.declareIndex), a.sometimes(20, a.declareIndex))
}

// moveIndex makes the same text name another element.
func (a *author) moveIndex() string {
	movable := filter(a.scope, func(v *variable) bool { return v.limit != limit{} && !v.uniform })
	if len(movable) == 0 {
		return ""
	}
	v := pick(a, movable...)
	return v.name + " = " + bare(a.newIndex(v.limit))
}

package regalloc

import "github.com/lockstep/lockstep/gen/internal/cfg"

// Every path from a value's definition to a point where it is evicted must pass a store. The
// cheapest set of such stores is a minimum cut. So a value computed in a loop is stored after the
// loop, and a value that several branches evict is stored once, before them.

// The cost of a store's code size, in the unit of ir.Frequency.Weight: executions for each call of
// the kernel.
const (
	sizeCost = 1
	stubCost = 3 // on a critical edge, whose stub may need two more jumps
)

// storeCost returns the capacity of an arc for a store that runs weight times, and whose code size
// costs codeCost.
func storeCost(weight, codeCost float32) int64 {
	const scale, maxCost = 16, 1 << 40
	return int64(min(scale*(weight+codeCost), maxCost))
}

// placeStores decides which intervals and edges store their values. In the flow network, each
// interval is an arc from a start node to an end node, and each control-flow edge is an arc between
// intervals. Definitions are sources, evictions lead to the sink, and an arc's capacity is the cost
// of a store there.
func (a *allocator) placeStores() {
	n, evicted := newFlowNetwork(), a.evictedVariables()
	end := func(iv *interval) int32 {
		if iv.mustSpill {
			return sink
		}
		return iv.node + 1
	}
	for _, b := range a.order {
		for _, iv := range b.intervals {
			if iv.origin != loaded && evicted[iv.variable] {
				iv.node = n.addNode()
				n.addNode() // its end node, iv.node+1
				n.addArc(iv.node, end(iv), storeCost(b.Weight, sizeCost))
			}
		}
	}
	// eachArc visits each interval whose value may still need a store on the edge from b to next,
	// with the node that the edge leads to: the value's interval in next, or the sink if next
	// expects the value in its spill slot.
	eachArc := func(b *block, next *cfg.Block, visit func(iv *interval, to int32)) {
		for _, iv := range b.exit {
			if next == nil || iv.node == 0 || iv.mustSpill || !next.LiveIn.Has(iv.variable) {
				continue
			}
			if successor := intervalOf(a.block(next).entry, iv.variable); successor != nil {
				visit(iv, successor.node)
			} else {
				visit(iv, sink)
			}
		}
	}
	for _, b := range a.order {
		for _, next := range b.Succs {
			codeCost := float32(sizeCost)
			if a.needsStub(b, next) {
				codeCost = stubCost
			}
			eachArc(b, next, func(iv *interval, to int32) { n.addArc(end(iv), to, storeCost(min(b.Weight, next.Weight), codeCost)) })
		}
	}

	for _, b := range a.order {
		for _, iv := range b.intervals {
			if iv.node != 0 && iv.origin == computed {
				n.addSource(iv.node)
			}
		}
	}

	cutOn := func(b *block, next *cfg.Block) (stores []*interval) {
		eachArc(b, next, func(iv *interval, to int32) {
			if n.isCut(end(iv), to) {
				stores = append(stores, iv)
			}
		})
		return stores
	}
	for _, b := range a.order {
		for _, iv := range b.intervals {
			iv.storeAtStart = iv.node != 0 && n.isCut(iv.node, end(iv))
		}
		b.fallthroughStores, b.jumpStores = cutOn(b, b.Next), cutOn(b, b.Target)
	}
}

// evictedVariables reports, for each variable, whether it loses its register while it is live and
// cannot be rematerialized.
func (a *allocator) evictedVariables() []bool {
	evicted := make([]bool, len(a.Kinds))
	for _, b := range a.order {
		for _, iv := range b.intervals {
			evicted[iv.variable] = evicted[iv.variable] || iv.mustSpill
		}
		for _, next := range b.Succs {
			for _, iv := range b.exit {
				if v := iv.variable; !evicted[v] && next.LiveIn.Has(v) {
					evicted[v] = intervalOf(a.block(next).entry, v) == nil
				}
			}
		}
	}
	for v := range a.Remat {
		evicted[v] = false
	}
	return evicted
}

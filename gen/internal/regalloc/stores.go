package regalloc

import "github.com/lockstep/lockstep/gen/internal/flow"

// Every path from where a value is computed to where it loses its register must pass a
// store. The cheapest such stores are a minimum cut. So a value that a loop computes is
// stored after the loop, and one that several branches evict is stored once, before them.

// What a store costs besides its runs, in runs for each call of the kernel.
const (
	sizeCost = 1
	stubCost = 3 // on an edge that has no place for code, so that it may need two more jumps
)

func storeCost(weight, extra float32) int64 {
	const scale, most = 16, 1 << 40
	return int64(min(scale*(weight+extra), most))
}

// placeStores marks the segments and edges that store their values. In the network a
// segment is an arc between two nodes, its start and its end.
func (a *allocator) placeStores() {
	n, evicted := newNetwork(), a.evictedVariables()
	end := func(s *segment) int32 {
		if s.spilled {
			return sink
		}
		return s.node + 1
	}
	for _, b := range a.order {
		for _, s := range b.segments {
			if s.origin != loaded && evicted[s.variable] {
				s.node = n.addNode()
				n.addNode()
				n.addArc(s.node, end(s), storeCost(b.Weight, sizeCost))
			}
		}
	}
	eachArc := func(b *block, next *flow.Block, visit func(s *segment, to int32)) {
		for _, s := range b.exit {
			if next == nil || s.node == 0 || s.spilled || !next.LiveIn.Has(s.variable) {
				continue
			}
			if heir := find(a.block(next).entry, s.variable); heir != nil {
				visit(s, heir.node)
			} else {
				visit(s, sink)
			}
		}
	}
	for _, b := range a.order {
		for _, next := range b.Succs {
			extra := float32(sizeCost)
			if a.needsStub(b, next) {
				extra = stubCost
			}
			eachArc(b, next, func(s *segment, to int32) { n.addArc(end(s), to, storeCost(min(b.Weight, next.Weight), extra)) })
		}
	}

	for _, b := range a.order {
		for _, s := range b.segments {
			if s.node != 0 && s.origin == computed {
				n.cutOff(s.node)
			}
		}
	}

	cutOn := func(b *block, next *flow.Block) (stores []*segment) {
		eachArc(b, next, func(s *segment, to int32) {
			if n.isCut(end(s), to) {
				stores = append(stores, s)
			}
		})
		return stores
	}
	for _, b := range a.order {
		for _, s := range b.segments {
			s.stores = s.node != 0 && n.isCut(s.node, end(s))
		}
		b.nextStores, b.targetStores = cutOn(b, b.Next), cutOn(b, b.Target)
	}
}

// evictedVariables returns which variables lose a register while they are live, and have no recipe.
func (a *allocator) evictedVariables() []bool {
	evicted := make([]bool, len(a.Kinds))
	for _, b := range a.order {
		for _, s := range b.segments {
			evicted[s.variable] = evicted[s.variable] || s.spilled
		}
		for _, next := range b.Succs {
			for _, s := range b.exit {
				if v := s.variable; !evicted[v] && next.LiveIn.Has(v) {
					evicted[v] = find(a.block(next).entry, v) == nil
				}
			}
		}
	}
	for v := range a.Recipes {
		evicted[v] = false
	}
	return evicted
}

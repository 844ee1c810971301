package regalloc

import "math"

// A network is a directed graph whose arcs have capacities. Node 0 is its sink.
type network struct {
	nodes []node
	arcs  []arc // each lies beside its reverse
	queue []int32
	round int32
}

type node struct {
	arcs   int32 // the last that leaves it, or none
	via    int32 // the arc by which the last search came to it
	round  int32 // of that search
	cutOff bool  // it is on the sources' side of the cut
}

type arc struct {
	to, next int32
	room     int64
}

const (
	sink = 0
	none = -1
)

func newNetwork() *network { return &network{nodes: []node{sink: {arcs: none}}} }

func (n *network) addNode() int32 {
	n.nodes = append(n.nodes, node{arcs: none})
	return int32(len(n.nodes) - 1)
}

func (n *network) addArc(from, to int32, capacity int64) {
	id := int32(len(n.arcs))
	n.arcs = append(n.arcs, arc{to, n.nodes[from].arcs, capacity}, arc{from, n.nodes[to].arcs, 0})
	n.nodes[from].arcs, n.nodes[to].arcs = id, id+1
}

// cutOff makes a node a source, and sends all the flow from it that the network can
// take (Edmonds and Karp). After the last source, the arcs that [network.isCut] are a
// minimum cut, and of all those the nearest to the sources.
func (n *network) cutOff(source int32) {
	for n.search(source) {
		flow := int64(math.MaxInt64)
		for at := int32(sink); at != source; at = n.arcs[n.nodes[at].via^1].to {
			flow = min(flow, n.arcs[n.nodes[at].via].room)
		}
		for at := int32(sink); at != source; at = n.arcs[n.nodes[at].via^1].to {
			n.arcs[n.nodes[at].via].room -= flow
			n.arcs[n.nodes[at].via^1].room += flow
		}
	}
	// No later flow can open a way from these to the sink.
	for _, at := range n.queue {
		n.nodes[at].cutOff = true
	}
}

// search looks for a path with room to the sink. It leaves the nodes that it has seen in the queue.
func (n *network) search(source int32) bool {
	n.round++
	n.queue, n.nodes[source].round = append(n.queue[:0], source), n.round
	for done := 0; done != len(n.queue); done++ {
		for id := n.nodes[n.queue[done]].arcs; id != none; id = n.arcs[id].next {
			a := n.arcs[id]
			if to := &n.nodes[a.to]; a.room > 0 && to.round != n.round && !to.cutOff {
				to.via, to.round, n.queue = id, n.round, append(n.queue, a.to)
				if a.to == sink {
					return true
				}
			}
		}
	}
	return false
}

func (n *network) isCut(from, to int32) bool { return n.nodes[from].cutOff && !n.nodes[to].cutOff }

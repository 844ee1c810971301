package regalloc

import "math"

// A flowNetwork is a directed graph whose arcs have capacities. Node 0 is its sink.
type flowNetwork struct {
	nodes    []node
	arcs     []arc   // arc i^1 is the reverse of arc i
	queue    []int32 // the nodes that the last search visited
	searches int32   // how many searches have run
}

type node struct {
	lastArc    int32 // the head of the list of its outgoing arcs, or none
	via        int32 // the arc by which the last search reached it
	lastSearch int32 // the number of the last search that reached it
	sourceSide bool  // it is on the sources' side of the cut
}

type arc struct {
	to, next int32 // next is the following arc out of the same node, or none
	residual int64 // the capacity that is still unused
}

const (
	sink = 0  // the sink's node
	none = -1 // no arc; in assign.go, no register
)

func newFlowNetwork() *flowNetwork { return &flowNetwork{nodes: []node{sink: {lastArc: none}}} }

func (n *flowNetwork) addNode() int32 {
	n.nodes = append(n.nodes, node{lastArc: none})
	return int32(len(n.nodes) - 1)
}

func (n *flowNetwork) addArc(from, to int32, capacity int64) {
	id := int32(len(n.arcs))
	n.arcs = append(n.arcs, arc{to, n.nodes[from].lastArc, capacity}, arc{from, n.nodes[to].lastArc, 0})
	n.nodes[from].lastArc, n.nodes[to].lastArc = id, id+1
}

// addSource makes a node a source, and sends as much flow from it to the sink as the network can
// carry (Edmonds and Karp). After the last source has been added, the arcs for which
// [flowNetwork.isCut] is true form the minimum cut that is nearest to the sources.
func (n *flowNetwork) addSource(source int32) {
	for n.search(source) {
		flow := int64(math.MaxInt64)
		for at := int32(sink); at != source; at = n.arcs[n.nodes[at].via^1].to {
			flow = min(flow, n.arcs[n.nodes[at].via].residual)
		}
		for at := int32(sink); at != source; at = n.arcs[n.nodes[at].via^1].to {
			n.arcs[n.nodes[at].via].residual -= flow
			n.arcs[n.nodes[at].via^1].residual += flow
		}
	}
	// The failed search visited the nodes that this source reaches, none of which can reach the
	// sink. Flow from later sources cannot change that.
	for _, at := range n.queue {
		n.nodes[at].sourceSide = true
	}
}

// search looks breadth-first for an augmenting path from source to the sink, and reports whether it
// found one. It leaves the visited nodes in n.queue.
func (n *flowNetwork) search(source int32) bool {
	n.searches++
	n.queue, n.nodes[source].lastSearch = append(n.queue[:0], source), n.searches
	for done := 0; done != len(n.queue); done++ {
		for id := n.nodes[n.queue[done]].lastArc; id != none; id = n.arcs[id].next {
			a := n.arcs[id]
			if to := &n.nodes[a.to]; a.residual > 0 && to.lastSearch != n.searches && !to.sourceSide {
				to.via, to.lastSearch, n.queue = id, n.searches, append(n.queue, a.to)
				if a.to == sink {
					return true
				}
			}
		}
	}
	return false
}

func (n *flowNetwork) isCut(from, to int32) bool {
	return n.nodes[from].sourceSide && !n.nodes[to].sourceSide
}

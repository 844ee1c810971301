package hypercube

import (
	"math/bits"

	"github.com/lockstep/lockstep/random"
)

// A packet holds the node that it is at, and its destination. It never moves in memory: its index
// in run.packets is the node at which it started.
type packet struct{ at, to uint32 }

// streamNodes is the number of nodes that draw their destinations from one random stream. There are
// several streams so that workers can draw in parallel.
const streamNodes = 4096

func streamsFor(nodes int) int { return (nodes + streamNodes - 1) / streamNodes }

// createPackets sets the packets that start at the nodes of one stream.
func (n Network) createPackets(packets []packet, stream int) {
	draws := random.NewStream(n.Seed, 0, uint64(stream))
	for node := stream * streamNodes; node < min(len(packets), (stream+1)*streamNodes); node++ {
		var to uint64
		if n.Traffic == BitReversal {
			to = bits.Reverse64(uint64(node))
		} else {
			to = draws.Uint64()
		}
		packets[node] = packet{uint32(node), uint32(to >> (64 - n.Dim))}
	}
}

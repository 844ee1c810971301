package hypercube

import (
	"math/bits"

	"github.com/lockstep/lockstep/random"
)

// A packet stays in one place in memory: its index is the node that it came from.
type packet struct{ at, to uint32 }

// streamNodes is the number of nodes that draw from one random stream, so that workers can share the drawing.
const streamNodes = 4096

func streamsFor(nodes int) int { return (nodes + streamNodes - 1) / streamNodes }

// send puts their packets on the nodes of one stream.
func (n Network) send(packets []packet, stream int) {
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

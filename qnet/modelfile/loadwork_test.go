package modelfile

import (
	"testing"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

func TestChangesOfClassJoinTheWorkOfLoads(t *testing.T) {
	service := map[string]random.Distribution{"a": random.Constant(1), "b": random.Constant(1)}
	n := qnet.Network{Classes: []qnet.Class{
		{Name: "x", Enter: qnet.To("a"), Service: service}, {Name: "y", Enter: qnet.To("a"), Service: service}, {Name: "z", Service: service},
	}}
	equal(t, loadWork(n), 8+8)
	for i := range 2 {
		n.Classes[i].Route = map[string]qnet.Route{"a": {{P: 1, To: []string{"b"}, Class: "z"}}}
	}
	equal(t, loadWork(n), 6*6*6)
}

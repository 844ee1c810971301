package modelfile_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/qnet/modelfile"
)

func Example() {
	study, err := modelfile.Load("../../examples/contact-centre.toml", "station.desk.servers=5,6", "run.seed=7")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("horizon", study.Options.Horizon, "seed", study.Options.Seed)
	for _, s := range study.Scenarios {
		fmt.Println(s.Name, "has", s.Model.Stations[0].Servers)
	}

	_, err = modelfile.Load("../../examples/contact-centre.toml", "station.desk.sevrers=5")
	fmt.Println(err)
	// Output:
	// horizon 480 seed 7
	// station.desk.servers=5 has 5
	// station.desk.servers=6 has 6
	// --set station.desk.sevrers=5: station "desk": unknown key "sevrers"; did you mean "servers"?
}

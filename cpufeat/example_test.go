package cpufeat_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/cpufeat"
)

func Example() {
	if err := cpufeat.Use(cpufeat.Go); err != nil {
		log.Fatal(err)
	}
	isa, err := cpufeat.Active()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, because %s\n", isa, cpufeat.Reason())
	// Output: go, because it was asked for by name
}

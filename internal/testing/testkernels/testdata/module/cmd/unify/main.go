// Unify stands in for the generator. It writes one constant, and logs that it ran.
package main

import (
	"fmt"
	"os"
)

func main() {
	log, err := os.OpenFile(os.Getenv("GENERATOR_LOG"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		panic(err)
	}
	fmt.Fprintln(log, "ran")
	text := fmt.Appendf(nil, "package bench\n\nconst kernel = \"generator %d\"\n", version)
	if err := os.WriteFile(os.Args[1]+"/lockstep_gen.go", text, 0o666); err != nil {
		panic(err)
	}
}

// Write puts the uncommitted kernels of the tests into the source tree. It writes the same files as
//
//	go generate ./...
//
// but takes them from the cache of package testkernels, if a test has already generated them.
// Run it in the module's root.
package main

import (
	"context"
	"log"
	"os"

	"github.com/lockstep/lockstep/internal/testing/testkernels"
)

func main() {
	log.SetFlags(0)
	if _, err := os.Stat("go.mod"); err != nil {
		log.Fatalf("%v; run this in the module's root", err)
	}
	if err := testkernels.Write(context.Background(), ".", testkernels.All...); err != nil {
		log.Fatal(err)
	}
}
